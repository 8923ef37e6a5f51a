// Lists of trades: one's own fills under the chain, and everyone's with both parties.

import { get } from "./api.js";
import { byId } from "./dom.js";
import { clockTime, count, seriesName, side, TRADE_MARKS, tradeSize, dollars } from "./format.js";
import { filtered, followAll, followOwn } from "./lists.js";
import { MAX_ROWS } from "./own.js";
import { table } from "./table.js";
import { actor } from "./ticket.js";
import { openTrade, TRADE_ACTIONS } from "./trade-actions.js";

function remark(trade) {
  const { amended, original_quantity: quantity, original_price: price } = trade;
  if (!amended) return TRADE_MARKS[trade.kind];
  if (amended === "busted") return { text: "Busted", tone: "bad" };
  return { text: `Corrected from ${count(quantity)} at ${price}`, tone: "warn" };
}

const TIME = ["Time", 70, (trade) => clockTime(trade.time), "faint"];
const SERIES = ["Series", 176, (trade) => seriesName(trade.series)];
const TERMS = [
  ["Size", 56, (trade) => count(tradeSize(trade)), "number undone"],
  ["Price", 62, (trade) => trade.price, "number undone"],
  ["Value", 96, (trade) => dollars(trade.price, tradeSize(trade)), "number undone roomy"],
];
const REMARK = ["Kind", 0, remark];
const common = {
  key: (trade) => trade.match_id,
  tone: (trade) => trade.amended,
  open: openTrade,
  actions: TRADE_ACTIONS,
};
const newest = async (participant) =>
  (await get("/api/trades", { participant, limit: MAX_ROWS })).reverse();

followAll("trades", {
  load: () => newest(filtered()),
  show: table(byId("trades"), {
    ...common,
    empty: "No trades match.",
    columns: [
      TIME,
      ["Match", 72, (trade) => trade.match_id, "mono"],
      SERIES,
      ...TERMS,
      ["Buyer", 126, (trade) => trade.buyer],
      ["Seller", 118, (trade) => trade.seller],
      REMARK,
    ],
  }),
});

function asFill(trade, name) {
  const bought = trade.buyer === name;
  const way = trade.buyer === trade.seller ? "Both" : side(bought ? "buy" : "sell");
  return { ...trade, way, contra: bought ? trade.seller : trade.buyer };
}

followOwn("fills", {
  async load() {
    const name = actor();
    return name ? (await newest(name)).map((trade) => asFill(trade, name)) : [];
  },
  show: table(byId("own-fills"), {
    ...common,
    empty: "No fills yet.",
    columns: [
      TIME,
      SERIES,
      ["Side", 44, (fill) => fill.way],
      ...TERMS,
      ["With", 110, (fill) => fill.contra],
      REMARK,
    ],
  }),
});
