// The trades of the chosen series, or of its chain.

import { get } from "./api.js";
import { byId, setText } from "./dom.js";
import { clockTime, count, seriesName, TRADE_MARKS, tradeSize } from "./format.js";
import { addTrades, feed, tradesIn } from "./market.js";
import { poll } from "./polls.js";
import { chainSymbols, on, paint, redraw, state } from "./state.js";
import { table } from "./table.js";
import { openTrade } from "./trade-actions.js";

const MAX_ROWS = 100;
const wholeChain = byId("tape-chain");

const AMENDED = {
  busted: { text: "Busted", tone: "bad" },
  corrected: { text: "Corrected", tone: "warn" },
};

const showTape = table(byId("tape"), {
  key: (trade) => trade.match_id,
  empty: "No trades yet.",
  tone: (trade) => trade.amended,
  open: openTrade,
  columns: [
    ["Time", 65, (trade) => clockTime(trade.time), "small faint"],
    ["Series", 0, (trade) => seriesName(trade.series, true).split(" ")[1], "small faint"],
    ["Size", 42, (trade) => count(tradeSize(trade)), "number small undone"],
    ["Price", 46, (trade) => trade.price, "number small undone"],
    ["Kind", 70, (trade) => AMENDED[trade.amended] ?? TRADE_MARKS[trade.kind], "kind"],
  ],
});

// The feed starts from now, so earlier trades are asked for once.
const loadEarlier = poll({
  views: ["market"],
  everyMs: 0,
  load: () =>
    wholeChain.checked
      ? get("/api/trades", { symbol: state.root, limit: 5 * MAX_ROWS })
      : get("/api/trades", { symbol: state.series, limit: MAX_ROWS }),
  show: addTrades,
});
on("selection", loadEarlier);
wholeChain.addEventListener("change", () => {
  loadEarlier();
  redraw();
});

paint(["market"], () => {
  showTape(tradesIn(wholeChain.checked ? chainSymbols() : [state.series]).slice(0, MAX_ROWS));
  setText(byId("tape-gap"), `A busy feed skipped ${count(feed.missed)} events.`);
  byId("tape-gap").hidden = !feed.missed;
});
