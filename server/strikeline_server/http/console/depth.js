// The chosen series' book by price, and each away venue's quote.

import { get, path } from "./api.js";
import { byId, setAttribute, setText } from "./dom.js";
import { count, NONE, status } from "./format.js";
import { books } from "./market.js";
import { poll } from "./polls.js";
import { on, paint, state } from "./state.js";
import { table } from "./table.js";

let polled = null;

const level = (name, tone) => (row) => ({ text: row[name]?.price, tone });
const bar = (name, tone) => (row) => {
  const size = row[name]?.size ?? 0;
  return { text: size ? count(size) : "", tone, share: size / row.largest };
};

const showDepth = table(byId("depth"), {
  key: (_, at) => at,
  empty: "Nothing rests here.",
  columns: [
    ["Size", 0, bar("bid", "buy"), "number bar"],
    ["Bid", 62, level("bid", "buy"), "number"],
    ["Offer", 70, level("ask", "sell")],
    ["Size", 0, bar("ask", "sell"), "bar"],
  ],
});

const quoted = (price, size) => (price ? `${price} (${count(size)})` : NONE);

const showAway = table(byId("away"), {
  key: (row) => row.name,
  empty: "No away quotes.",
  columns: [
    ["Away", 0, (row) => row.name, "small faint"],
    ["Bid", 84, (row) => quoted(row.bid, row.bid_size), "number small"],
    ["Offer", 88, (row) => quoted(row.ask, row.ask_size), "number small"],
  ],
});

const reload = poll({
  views: ["market"],
  everyMs: 1000,
  load: () => get(path`/api/books/${state.series}`),
  show: (book) => (polled = book),
});
on("selection", reload);

function imbalanceText({ side, unfilled, price, low, high, round }) {
  const what = `${count(unfilled)} to ${side} unfilled at ${price}`;
  return `Imbalance, round ${round}: ${what}. Quote range ${low} to ${high}.`;
}

paint(["market"], () => {
  const book = books.get(state.series);
  const { bids = [], asks = [], imbalance } = book ?? {};
  const largest = Math.max(...[...bids, ...asks].map(({ size }) => size));
  const length = Math.max(bids.length, asks.length);
  showDepth(Array.from({ length }, (_, at) => ({ bid: bids[at], ask: asks[at], largest })));

  const away = polled?.series === state.series ? polled.away : {};
  showAway(Object.entries(away).map(([name, quote]) => ({ name, ...quote })));

  const { text, tone } = book ? status(book.status) : {};
  setText(byId("depth-status"), text);
  setAttribute(byId("depth-status"), "class", tone);
  setText(byId("imbalance"), imbalance && imbalanceText(imbalance));
  byId("imbalance").hidden = !imbalance;
});
