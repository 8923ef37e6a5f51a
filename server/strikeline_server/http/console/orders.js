// Lists of orders: one's own under the chain, and everyone's.

import { get } from "./api.js";
import { byId, setAttribute } from "./dom.js";
import { explain } from "./explanation.js";
import { clockTime, count, side, words } from "./format.js";
import { filtered, followAll, followOwn } from "./lists.js";
import { compareIds } from "./market.js";
import { amend, cancel, cancelAll, cancelAsOperator } from "./order-actions.js";
import { instructions, orderName, priceText } from "./order-text.js";
import { MAX_ROWS, own } from "./own.js";
import { paint } from "./state.js";
import { table } from "./table.js";
import { actor } from "./ticket.js";

const TONES = { filled: "good", new: "accent", "partially-filled": "accent" };
const STATUSES = { new: "open", "partially-filled": "part filled" };

function standing({ exposed, awaits_election, status }) {
  if (awaits_election) return { text: "stop waiting", tone: "warn" };
  if (exposed) return { text: "exposed", tone: "warn" };
  return { text: STATUSES[status] ?? words(status), tone: TONES[status] ?? "faint" };
}

function terms(order) {
  const labels = [order.position_effect && `to ${order.position_effect}`, order.account];
  const all = [...instructions(order), order.time_in_force, order.capacity, ...labels];
  return all.filter(Boolean).join(", ");
}

const TIME = ["Time", 70, (order) => clockTime(order.time), "faint"];
const COLUMNS = [
  ["Series", 0, orderName],
  ["Side", 54, (order) => (order.legs ? { text: "Spread", tone: "cross" } : side(order.side))],
  ["Size", 48, (order) => count(order.quantity), "number"],
  [
    "Price",
    88,
    (order) =>
      priceText(order, order.price) ?? (order.stop_price ? `stop ${order.stop_price}` : "market"),
    "number",
  ],
  ["Filled", 48, (order) => (order.filled ? count(order.filled) : ""), "number"],
  ["Average", 88, (order) => priceText(order, order.average_price), "number roomy"],
  ["Status", 92, standing],
  ["Terms", "11%", terms, "faint roomy"],
];
const ID = ["ClOrdID", "9%", (order) => order.cl_ord_id, "mono roomy"];
const when = (order) => order.leaves > 0;
const ACTIONS = [
  { label: "Amend", keys: ["e"], when, act: amend },
  { label: "Cancel", keys: ["Delete", "Backspace"], when, act: cancel },
];
const common = {
  key: (order) => order.order_id,
  open: (order) => explain(order.participant, order.cl_ord_id),
};

followAll("orders", {
  load() {
    const status = byId("order-filter").elements.open.checked ? "open" : "all";
    return get("/api/orders", { participant: filtered(), status, limit: MAX_ROWS });
  },
  show: table(byId("orders"), {
    ...common,
    empty: "No orders match.",
    columns: [
      TIME,
      ["Participant", 122, (order) => order.participant],
      ID.with(3, "mono"),
      ...COLUMNS,
    ],
    actions: [...ACTIONS, { label: "Operator…", when, act: cancelAsOperator }],
  }),
});

const showOwn = table(byId("own-orders"), {
  ...common,
  empty: "None yet. Click a price in the chain, or press b or s, to fill in the ticket.",
  columns: [TIME, ID, ...COLUMNS],
  actions: ACTIONS,
});

followOwn("orders", {
  async load() {
    const status = byId("own-open").checked ? "open" : "all";
    return actor() ? get("/api/orders", { participant: actor(), status, limit: MAX_ROWS }) : [];
  },
  show(orders) {
    // An open order stays in the list, however many have come and gone since.
    const oldest = orders.length === MAX_ROWS && orders.at(-1).order_id;
    const older = own.open.filter((order) => oldest && compareIds(order.order_id, oldest) < 0);
    showOwn([...orders, ...older]);
  },
});

paint(["orders"], () => {
  const button = byId("cancel-all-filtered");
  button.disabled = !filtered();
  setAttribute(button, "title", filtered() ? null : "Name a participant first");
});
byId("cancel-all").addEventListener("click", () => actor() && cancelAll(actor()));
byId("cancel-all-filtered").addEventListener("click", () => cancelAll(filtered()));
