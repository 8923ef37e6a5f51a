// One's own orders, positions and quotes: those of the participants that the ticket names.

import { get, path } from "./api.js";
import { poll } from "./polls.js";
import { on, state } from "./state.js";
import { actor, maker } from "./ticket.js";

export const MAX_ROWS = 100;
export const EVERY_MS = 1500;
export const own = { open: [], positions: [], quotes: [] };

/** Keeps `own[name]` fresh. A name that is blank, or that the venue does not know, has nothing. */
function follow(name, whose, load) {
  return poll({
    views: ["market"],
    everyMs: EVERY_MS,
    load: () => (whose() ? load(whose()) : []),
    show: (rows) => (own[name] = rows),
    fail: () => (own[name] = []),
  });
}

const loadOpen = (participant) =>
  get("/api/orders", { participant, status: "open", limit: MAX_ROWS });
const reloads = [
  follow("open", actor, loadOpen),
  follow("positions", actor, (participant) => get("/api/positions", { participant })),
  follow("quotes", maker, (name) => get(path`/api/quotes/${name}`, { symbol: state.root })),
];

/** The series, sides and prices at which one's own orders and quotes rest, as `restingKey` has them. */
export function ownResting() {
  const orders = own.open.filter((order) => !order.awaits_election && !order.exposed);
  return new Set([
    ...orders.map(({ series, side, price }) =>
      restingKey(series, side === "buy" ? "bid" : "ask", price),
    ),
    ...own.quotes.flatMap((quote) =>
      ["bid", "ask"].map((name) => restingKey(quote.series, name, quote[name])),
    ),
  ]);
}

export const restingKey = (series, name, price) => `${series} ${name} ${price ?? "none"}`;

on("actor", () => reloads.forEach((reload) => reload()));
on("selection", reloads.at(-1));
on("reset", () => Object.assign(own, { open: [], positions: [], quotes: [] }));
