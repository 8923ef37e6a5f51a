// The chosen series' book by price, and each away venue's quote.

import { byId, setAttribute, setText } from "./dom.js";
import { count, quoted, status } from "./format.js";
import { books } from "./market.js";
import { ownResting, restingKey } from "./own.js";
import { paint, state } from "./state.js";
import { table } from "./table.js";

const level = (name, tone) => (row) => {
  const price = row[name]?.price;
  const isMine = price && row.resting.has(restingKey(state.series, name, price));
  return { text: price, tone: isMine ? `${tone} mine` : tone };
};
const bar = (name, tone) => (row) => {
  const size = row[name]?.size ?? 0;
  return { text: size ? count(size) : "", tone, share: size / row.largest };
};

const showDepth = table(byId("depth"), {
  key: (_, at) => at,
  empty: "Nothing rests here.",
  columns: [
    ["Size", 0, bar("bid", "buy"), "number bar"],
    ["Bid", 56, level("bid", "buy"), "number"],
    ["Offer", 64, level("ask", "sell")],
    ["Size", 0, bar("ask", "sell"), "bar"],
  ],
});

const showAway = table(byId("away"), {
  key: (row) => row.name,
  empty: "No away quotes.",
  columns: [
    ["Away", 0, (row) => row.name, "small faint"],
    ["Bid", 72, (row) => quoted(row.bid, row.bid_size), "number small"],
    ["Offer", 78, (row) => quoted(row.ask, row.ask_size), "number small"],
  ],
});

function imbalanceText({ side, unfilled, price, low, high, round }) {
  const what = `${count(unfilled)} to ${side} unfilled at ${price}`;
  return `Imbalance, round ${round}: ${what}. Quote range ${low} to ${high}.`;
}

paint(["market"], () => {
  const book = books.get(state.series);
  const { bids = [], asks = [], away = {}, imbalance } = book ?? {};
  const largest = Math.max(...[...bids, ...asks].map(({ size }) => size));
  const length = Math.max(bids.length, asks.length);
  const resting = ownResting();
  showDepth(
    Array.from({ length }, (_, at) => ({ bid: bids[at], ask: asks[at], largest, resting })),
  );

  // The venue lists them by when they last quoted, which would shuffle the rows.
  showAway(
    Object.keys(away)
      .sort()
      .map((name) => ({ name, ...away[name] })),
  );

  const { text, tone } = book ? status(book.status) : {};
  setText(byId("depth-status"), text);
  setAttribute(byId("depth-status"), "class", tone);
  setText(byId("imbalance"), imbalance && imbalanceText(imbalance));
  byId("imbalance").hidden = !imbalance;
});
