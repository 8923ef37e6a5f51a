// What can be done to an open order: amend it, cancel it, or cancel it as the operator.

import { path, Refusal, send } from "./api.js";
import { ask } from "./ask.js";
import { byId, setText } from "./dom.js";
import { count, visible } from "./format.js";
import { decimal, expiry, limit, netPrice, offer, onSubmit, say, whole } from "./forms.js";
import { announce } from "./lists.js";
import { asPaid, orderSummary, resultText } from "./order-text.js";
import { fillIn } from "./ticket.js";

const dialog = byId("amend");
const form = byId("amend-form");
let amended = null;

const routeOf = (order) => path`/api/orders/${order.participant}/${order.cl_ord_id}`;

export function cancel(order) {
  return announce(async () => {
    await send("DELETE", routeOf(order));
    return `Cancelled ${order.cl_ord_id}.`;
  });
}

export function cancelAsOperator(order) {
  ask({
    title: `Cancel ${order.cl_ord_id} as the operator?`,
    text: `${orderSummary(order)} ${order.participant} gets a cancel that it never asked for.`,
    button: "Cancel as operator",
    takesText: true,
    act: (text) => send("POST", `${routeOf(order)}/cancel`, { text }),
  });
}

export function cancelAll(participant) {
  ask({
    title: `Cancel all orders of ${participant}?`,
    text: "This takes its open orders and spreads in every class. Its quotes stay.",
    button: "Cancel all orders",
    async act() {
      const { cancelled } = await send("DELETE", path`/api/orders/${participant}`);
      announce(() => `Orders cancelled: ${count(cancelled)}.`);
    },
  });
}

const untilText = (order) =>
  order.expire_time?.replace("T", " ").replace(/(\.000)?Z/, "") ?? order.expire_date ?? undefined;

export function amend(order) {
  amended = order;
  const paid = order.legs && order.price ? asPaid(order, order.price) : order.price;
  const { way, stop_price, display_quantity, price, quantity } = form.elements;
  setText(byId("amend-title"), visible(`Amend ${order.cl_ord_id}`));
  setText(byId("amend-order"), orderSummary(order));
  fillIn(form, {
    quantity: order.quantity,
    price: paid?.replace("-", ""),
    way: paid?.startsWith("-") ? "receive" : "pay",
    time_in_force: order.time_in_force,
    until: untilText(order),
    stop_price: order.stop_price,
    display_quantity: order.display_quantity,
  });
  offer(way, Boolean(order.legs));
  for (const field of [stop_price, display_quantity]) offer(field, !order.legs);
  price.placeholder = order.price ? "" : "Market";
  say(form.querySelector("output"), "");
  dialog.showModal();
  (order.price ? price : quantity).focus();
  (order.price ? price : quantity).select();
}

function newPrice(order, { way, price }) {
  if (!order.price && price === undefined) return undefined;
  return order.legs ? asPaid(order, netPrice(way, price)) : limit(price);
}

onSubmit(form, async (fields) => {
  const order = amended;
  const { until, stop_price, display_quantity } = fields;
  const changes = {
    ...(until !== untilText(order) && expiry(until)),
    quantity: whole(fields.quantity, "the quantity"),
    price: newPrice(order, fields),
    time_in_force: fields.time_in_force,
    stop_price: decimal(stop_price, "the stop price"),
    display_quantity: display_quantity && whole(display_quantity, "the display size"),
  };
  if (order.awaits_election && !stop_price && !changes.price) {
    throw new Refusal(
      "INVALID_REQUEST",
      "give a price or a stop price, or it would trade at market",
    );
  }
  const typedIn = { stop_price, display_quantity, expire_time: until, expire_date: until };
  const remove = Object.keys(typedIn).filter((name) => order[name] && !typedIn[name]);
  const result = await send("PUT", routeOf(order), { ...changes, remove });
  dialog.close();
  announce(() => resultText(result));
});
