// The trades of the chosen series, or of its chain.

import { get } from "./api.js";
import { byId, setText } from "./dom.js";
import { count, seriesName, timeOfDay, TRADE_MARKS } from "./format.js";
import { addTrades, feed, tradesIn } from "./market.js";
import { poll } from "./polls.js";
import { chainSymbols, on, paint, redraw, state } from "./state.js";
import { table } from "./table.js";

const MAX_ROWS = 100;
const wholeChain = byId("tape-chain");

const showTape = table(byId("tape"), {
  key: (trade) => trade.match_id,
  empty: "No trades yet.",
  columns: [
    ["Time", 66, (trade) => timeOfDay(trade.time).slice(0, 8), "small faint"],
    ["Series", 0, (trade) => seriesName(trade.series, true).split(" ")[1], "small faint"],
    ["Size", 50, (trade) => count(trade.quantity), "number"],
    ["Price", 60, (trade) => trade.price, "number"],
    ["Kind", 74, (trade) => TRADE_MARKS[trade.kind], "kind"],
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
