// The chain's columns. A cell gets a series' book, and what else the page knows of it.

import { cents, NONE, shortCount, signedCount } from "./format.js";
import { restingKey } from "./own.js";

const size = (number) => (number ? shortCount(number) : "");
const figure = (value, write) => ({ text: typeof value === "number" ? write(value) : "" });

const home =
  (name) =>
  (book, { resting }) => {
    const price = book.home[name];
    if (!price) return { text: NONE, tone: "faint" };
    const mine = resting.has(restingKey(book.series, name, price)) ? " mine" : "";
    return { text: price, tone: { bid: "buy", ask: "sell" }[name] + mine, price };
  };
const national = (name) => (book) => ({
  text: book.nbbo[name] ?? NONE,
  tone: book.nbbo[name] === book.home[name] ? "faint" : "better",
  price: book.nbbo[name],
});

const HELD = {
  name: "position",
  heading: "Pos",
  hint: "Your position",
  classes: "size strong",
  cell: (_, { held }) => (held ? signedCount(held) : {}),
};
const MODEL = [
  {
    name: "volatility",
    heading: "IV",
    hint: "Implied volatility, in percent",
    classes: "size",
    cell: (_, { figures }) => figure(figures?.implied_volatility, (iv) => (iv * 100).toFixed(1)),
  },
  {
    name: "delta",
    heading: "Delta",
    classes: "size",
    cell: (_, { figures }) => figure(figures?.delta, cents),
  },
];
const TRADED = [
  {
    name: "volume",
    heading: "Vol",
    hint: "The day's volume",
    classes: "size divided roomy",
    cell: (book) => ({ text: size(book.volume) }),
  },
  { name: "last", heading: "Last", classes: "roomy", cell: (book) => ({ text: book.last }) },
];
const NATIONAL = [
  {
    name: "national-bid",
    heading: "Bid",
    classes: "divided",
    trade: "sell",
    cell: national("bid"),
  },
  { name: "national-ask", heading: "Offer", trade: "buy", cell: national("ask") },
];
const HOME = [
  {
    name: "bid-size",
    heading: "Size",
    classes: "size divided",
    cell: (book) => ({ text: size(book.home.bid_size) }),
  },
  { name: "bid", heading: "Bid", trade: "sell", cell: home("bid") },
  { name: "ask", heading: "Offer", trade: "buy", cell: home("ask") },
  {
    name: "ask-size",
    heading: "Size",
    classes: "size",
    cell: (book) => ({ text: size(book.home.ask_size) }),
  },
];

const of = (type, columns) => columns.map((column) => ({ ...column, type }));
export const COLUMNS = [
  ...of("call", [HELD, ...MODEL, ...TRADED, ...NATIONAL, ...HOME]),
  { heading: "Strike", classes: "strike" },
  ...of("put", [
    ...HOME,
    ...NATIONAL,
    ...TRADED,
    { ...MODEL[0], classes: "size divided" },
    MODEL[1],
    HELD,
  ]),
];
/** Each is a heading, how many columns it spans, and its classes. */
export const GROUPS = [
  ["Calls", 3, "title"],
  ["Traded", 2, "divided roomy"],
  ["National", 2, "divided"],
  ["Home", 4, "divided"],
  ["", 1, "strike"],
  ["Home", 4, "divided"],
  ["National", 2, "divided"],
  ["Traded", 2, "divided roomy"],
  ["Puts", 3, "title divided"],
];
