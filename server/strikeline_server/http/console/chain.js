// The option chain: calls to the left of the strike, puts to the right.

import { byId, element, setAttribute, setText } from "./dom.js";
import { NONE, shortCount, status } from "./format.js";
import { books, exposures, msLeft } from "./market.js";
import { chooseSeries } from "./selection.js";
import { chainSymbols, on, paint, spot, state } from "./state.js";
import { fillOrder } from "./ticket.js";

const PAGE_ROWS = 10;
const size = (number) => (number ? shortCount(number) : "");
const home = (name) => (book) => ({
  text: book.home[name] ?? NONE,
  tone: book.home[name] ? { bid: "buy", ask: "sell" }[name] : "faint",
  price: book.home[name],
});
const national = (name) => (book) => ({
  text: book.nbbo[name] ?? NONE,
  tone: book.nbbo[name] === book.home[name] ? "faint" : "better",
  price: book.nbbo[name],
});

const STATUS = {
  heading: "Status",
  classes: "status",
  weight: 1.4,
  cell: (book, isExposed) => (isExposed ? { text: "exposure", tone: "warn" } : status(book.status)),
};
const VOLUME = { heading: "Volume", cell: (book) => ({ text: size(book.volume) }) };
const LAST = { heading: "Last", cell: (book) => ({ text: book.last }) };
const NATIONAL = [
  { heading: "Bid", classes: "divided", trade: "sell", cell: national("bid") },
  { heading: "Offer", trade: "buy", cell: national("ask") },
];
const HOME = [
  {
    heading: "Size",
    classes: "size divided",
    weight: 0.9,
    cell: (b) => ({ text: size(b.home.bid_size) }),
  },
  { heading: "Bid", trade: "sell", cell: home("bid") },
  { heading: "Offer", trade: "buy", cell: home("ask") },
  { heading: "Size", classes: "size", weight: 0.9, cell: (b) => ({ text: size(b.home.ask_size) }) },
];
const of = (type, columns) => columns.map((column) => ({ ...column, type }));
const COLUMNS = [
  ...of("call", [STATUS, VOLUME, LAST, ...NATIONAL, ...HOME]),
  { heading: "Strike", classes: "strike", weight: 1.3 },
  ...of("put", [...HOME, ...NATIONAL, { ...LAST, classes: "divided" }, VOLUME, STATUS]),
];
const GROUPS = [
  ["Calls", 3, "title"],
  ["National", 2, "divided"],
  ["Home", 4, "divided"],
  ["", 1, "strike"],
  ["Home", 4, "divided"],
  ["National", 2, "divided"],
  ["Puts", 3, "title divided"],
];

const grid = byId("chain");
const body = element("tbody");
let builtFor = "";
let scrollTo = null;

function buildHead() {
  const total = COLUMNS.reduce((sum, { weight = 1 }) => sum + weight, 0);
  const widths = COLUMNS.map(({ weight = 1 }) => {
    const column = element("col");
    column.style.width = `${(100 * weight) / total}%`;
    return column;
  });
  const groups = GROUPS.map(([text, colspan, name]) =>
    element("th", { colspan, class: name }, text),
  );
  const headings = COLUMNS.map(({ heading, classes = "" }) =>
    element("th", { scope: "col", class: classes }, heading),
  );
  const head = element("thead", {}, element("tr", {}, ...groups), element("tr", {}, ...headings));
  grid.append(element("colgroup", {}, ...widths), head, body);
}

function buildRow(row) {
  const cells = COLUMNS.map(({ type, heading, trade }) => {
    if (!type) return element("th", { scope: "row", class: "strike" }, row.strike);
    const cell = element("td");
    setAttribute(cell, "data-series", row[type]);
    setAttribute(cell, "data-trade", row[type] && trade);
    if (heading === "Status") setAttribute(cell, "id", row[type]);
    return cell;
  });
  return element("tr", {}, ...cells);
}

function paintRow(row, at, exposed, midpoint) {
  const line = body.rows[at];
  const isUnder = (other) => midpoint !== null && other?.strike < midpoint;
  line.classList.toggle("under-spot", isUnder(row) && !isUnder(state.chain[at + 1]));
  COLUMNS.forEach(({ type, cell, classes = "" }, column) => {
    if (!type) return;
    const [node, book] = [line.cells[column], books.get(row[type])];
    const { text, tone = "", price } = book ? cell(book, exposed.has(book.series)) : {};
    const isInTheMoney = midpoint !== null && isUnder(row) === (type === "call");
    setText(node, text);
    setAttribute(node, "class", `${classes} ${tone} ${isInTheMoney ? "in-the-money" : ""}`);
    setAttribute(node, "aria-selected", row[type] === state.series);
    setAttribute(node, "data-price", price);
  });
}

on("selection", () => {
  const symbols = chainSymbols().join();
  scrollTo = symbols === builtFor ? (scrollTo ?? "nearest") : "center";
  if (symbols !== builtFor) body.replaceChildren(...state.chain.map(buildRow));
  builtFor = symbols;
  grid.setAttribute("aria-activedescendant", state.series);
});

paint(["market"], () => {
  const exposed = new Set([...exposures.values()].filter(msLeft).map((each) => each.series));
  const midpoint = spot();
  state.chain.forEach((row, at) => paintRow(row, at, exposed, midpoint));
  if (scrollTo) byId(state.series).scrollIntoView({ block: scrollTo });
  scrollTo = null;
});

body.addEventListener("click", ({ target }) => {
  const { series, trade, price } = target.dataset;
  if (series) chooseSeries(series);
  if (trade && price) fillOrder(trade, price);
});

grid.addEventListener("keydown", (event) => {
  const row = state.chain.find((each) => [each.call, each.put].includes(state.series));
  if (!row || event.altKey || event.metaKey) return;
  const type = row.call === state.series ? "call" : "put";
  const column = state.chain.map((each) => each[type]).filter(Boolean);
  const at = column.indexOf(state.series);
  const moves = {
    ArrowLeft: row.call,
    ArrowRight: row.put,
    ArrowUp: column[at - 1],
    ArrowDown: column[at + 1],
    PageUp: column[Math.max(at - PAGE_ROWS, 0)],
    PageDown: column[Math.min(at + PAGE_ROWS, column.length - 1)],
    Home: column[0],
    End: column.at(-1),
  };
  if (!(event.key in moves)) return;
  event.preventDefault();
  if (moves[event.key]) chooseSeries(moves[event.key]);
});

buildHead();
