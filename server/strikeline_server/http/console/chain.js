// The option chain: calls to the left of the strike, puts to the right.

import { get, path } from "./api.js";
import { COLUMNS, GROUPS } from "./chain-columns.js";
import { byId, element, setAttribute, setText } from "./dom.js";
import { count, status } from "./format.js";
import { books, exposures, msLeft } from "./market.js";
import { fillOrder } from "./order-ticket.js";
import { own, ownResting } from "./own.js";
import { poll } from "./polls.js";
import { chooseSeries } from "./selection.js";
import { addLeg, legIn } from "./spread-ticket.js";
import { chainSymbols, on, paint, spot, state } from "./state.js";
import { ticketTabs } from "./ticket.js";

const PAGE_ROWS = 10;
const grid = byId("chain");
const body = element("tbody");
/** By series: its days to expiry, implied volatility and delta. */
let figures = new Map();
let builtFor = "";
let scrollTo = null;

function buildHead() {
  const groups = GROUPS.map(([text, colspan, name]) =>
    element("th", { colspan, class: name }, text),
  );
  groups.find((cell) => cell.className === "strike").id = "days";
  const headings = COLUMNS.map(({ heading, hint = "", classes = "" }) =>
    element("th", { scope: "col", class: classes, title: hint }, heading),
  );
  grid.append(
    element("thead", {}, element("tr", {}, ...groups), element("tr", {}, ...headings)),
    body,
  );
}

function buildRow(row) {
  const cells = COLUMNS.map(({ type, name, trade }) => {
    if (!type) return element("th", { scope: "row", class: "strike" }, row.strike);
    const cell = element("td", { "data-column": name });
    setAttribute(cell, "data-series", row[type]);
    setAttribute(cell, "data-trade", row[type] && trade);
    if (name === "bid") setAttribute(cell, "id", row[type]);
    return cell;
  });
  return element("tr", {}, ...cells);
}

/** A series that is not open says so in the place of its two figures. */
function contentOf({ name, cell }, book, known) {
  if (book.status === "open" || !["volatility", "delta"].includes(name)) {
    const { series } = book;
    return cell(book, { ...known, figures: figures.get(series), held: known.held.get(series) });
  }
  const { text, tone } = status(book.status);
  return name === "delta" ? { isHidden: true } : { text, tone: `status ${tone}`, span: 2 };
}

function paintRow(row, at, known) {
  const line = body.rows[at];
  const isUnder = (other) => known.midpoint !== null && other?.strike < known.midpoint;
  line.classList.toggle("under-spot", isUnder(row) && !isUnder(state.chain[at + 1]));
  COLUMNS.forEach((column, place) => {
    const { type, name, classes = "" } = column;
    const [node, book] = [line.cells[place], books.get(row[type])];
    if (!type) {
      const sides = ["call", "put"].filter((each) => known.exposed.has(row[each]));
      setAttribute(
        node,
        "title",
        sides.length ? `An order in the ${sides.join(" and the ")} is exposed` : null,
      );
      return setAttribute(node, "data-exposed", sides.join(" ") || null);
    }
    const { text, tone = "", price, span, isHidden } = book ? contentOf(column, book, known) : {};
    const isInTheMoney = known.midpoint !== null && isUnder(row) === (type === "call");
    const isLeg = name === { buy: "ask", sell: "bid" }[legIn(row[type])?.side];
    setText(node, text);
    setAttribute(
      node,
      "class",
      `${classes} ${tone}${isInTheMoney ? " in-the-money" : ""}${isLeg ? " leg" : ""}`,
    );
    setAttribute(node, "aria-selected", row[type] === state.series);
    setAttribute(node, "data-price", price);
    setAttribute(node, "colspan", span);
    setAttribute(node, "hidden", isHidden && "");
  });
}

const reloadFigures = poll({
  views: ["market"],
  everyMs: 1000,
  load: () => get(path`/api/classes/${state.root}/chain`, { expiration: state.expiration }),
  show: (rows) => (figures = new Map(rows.map((row) => [row.series, row]))),
});

on("selection", () => {
  const symbols = chainSymbols().join();
  scrollTo = symbols === builtFor ? (scrollTo ?? "nearest") : "center";
  if (symbols !== builtFor) {
    body.replaceChildren(...state.chain.map(buildRow));
    reloadFigures();
  }
  builtFor = symbols;
  grid.setAttribute("aria-activedescendant", state.series);
});

function daysText(days) {
  if (days === undefined) return "";
  if (days < 1) return days ? "expired" : "today";
  return `${count(days)} ${days === 1 ? "day" : "days"}`;
}

paint(["market"], () => {
  const known = {
    exposed: new Set([...exposures.values()].filter(msLeft).map((each) => each.series)),
    held: new Map(own.positions.map(({ series, quantity }) => [series, quantity])),
    resting: ownResting(),
    midpoint: spot(),
  };
  state.chain.forEach((row, at) => paintRow(row, at, known));
  setText(byId("days"), daysText(figures.get(state.series)?.days));
  if (scrollTo) byId(state.series).scrollIntoView({ block: scrollTo });
  scrollTo = null;
});

body.addEventListener("click", ({ target, shiftKey }) => {
  const { series, trade, price } = target.dataset;
  if (series) chooseSeries(series);
  if (trade && (shiftKey || ticketTabs.current === "spread")) addLeg(series, trade);
  else if (trade && price) fillOrder(trade, price);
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
