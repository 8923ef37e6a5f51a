// Lists of orders: everyone's, and under the chain those of the ticket's participant.

import { get } from "./api.js";
import { byId, setText } from "./dom.js";
import { explain } from "./explanation.js";
import { count, instructions, seriesName, side, words } from "./format.js";
import { poll } from "./polls.js";
import { table } from "./table.js";

const MAX_ROWS = 100;
const EVERY_MS = 1500;
const TONES = { filled: "good", new: "accent", "partially-filled": "accent" };
const filter = byId("order-filter");
const ticket = byId("order-form");

function standing({ exposed, awaits_election, status }) {
  if (awaits_election) return { text: "stop waiting", tone: "warn" };
  if (exposed) return { text: "exposed", tone: "warn" };
  return { text: words(status), tone: TONES[status] ?? "faint" };
}

const terms = (order) => [...instructions(order), order.time_in_force, order.capacity].join(", ");

const COLUMNS = [
  ["ClOrdID", 0, (order) => order.cl_ord_id, "mono"],
  ["Series", 180, (order) => seriesName(order.series)],
  ["Side", 42, (order) => side(order.side)],
  ["Size", 56, (order) => count(order.quantity), "number"],
  ["Price", 64, (order) => order.price ?? "market", "number"],
  ["Filled", 56, (order) => (order.filled ? count(order.filled) : ""), "number"],
  ["Average", 78, (order) => order.average_price, "number"],
  ["Status", 106, standing],
  ["Terms", 0, terms, "faint"],
];
const common = {
  key: (order) => order.order_id,
  open: (order) => explain(order.participant, order.cl_ord_id),
};

const reloadAll = poll({
  views: ["orders"],
  everyMs: EVERY_MS,
  load() {
    const { participant, open } = filter.elements;
    const status = open.checked ? "open" : "all";
    return get("/api/orders", { participant: participant.value.trim(), status, limit: MAX_ROWS });
  },
  show: table(byId("orders"), {
    ...common,
    empty: "No orders match.",
    columns: [["Participant", 124, (order) => order.participant], ...COLUMNS],
  }),
});
filter.addEventListener("input", reloadAll);
filter.addEventListener("submit", (event) => event.preventDefault());

const showOwn = table(byId("own-orders"), {
  ...common,
  empty: "None yet. Click a price in the chain, or press b or s, to fill in the ticket.",
  columns: COLUMNS,
});

const reloadOwn = poll({
  views: ["market"],
  everyMs: EVERY_MS,
  async load() {
    const participant = ticket.elements.participant.value.trim();
    return { participant, orders: await get("/api/orders", { participant, limit: MAX_ROWS }) };
  },
  show({ participant, orders }) {
    setText(byId("own-title"), participant ? `Orders of ${participant}` : "Orders");
    showOwn(orders);
  },
});
ticket.addEventListener("change", ({ target }) => target.name === "participant" && reloadOwn());
