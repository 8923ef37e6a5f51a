// How an order reads. A spread always reads as what its owner does, and pays or receives.

import { count, day, seriesName, seriesParts, side, timeOfDay } from "./format.js";

export const opposite = (name) => (name === "buy" ? "sell" : "buy");
const negated = (price) => (price.startsWith("-") ? price.slice(1) : `-${price}`);

/** A seller of a spread takes the other side of each leg. */
export function legsTraded({ legs, side: whole = "buy" }) {
  return legs.map((leg) => ({ ...leg, side: whole === "buy" ? leg.side : opposite(leg.side) }));
}

/** Turns a spread's net price into what its owner pays, or back. */
export const asPaid = (order, price) => (order.side === "buy" ? price : negated(price));

/** 1.05 reads pay 1.05, and -1.05 reads receive 1.05. */
export function payOrReceive(paid) {
  if (!Number(paid)) return "even";
  return paid.startsWith("-") ? `receive ${paid.slice(1)}` : `pay ${paid}`;
}

/** XYZ 18 Jan 30 +50C −2×55C. Legs that expire apart each have their date. */
export function spreadName(legs) {
  const parts = legs.map((leg) => ({ ...leg, ...seriesParts(leg.series) }));
  const isOneDate = parts.every((each) => each.expiration === parts[0].expiration);
  const named = parts.map(({ side: way, ratio, strike, type, expiration }) => {
    const leg = `${way === "buy" ? "+" : "−"}${ratio > 1 ? `${ratio}×` : ""}${strike}${type}`;
    return isOneDate ? leg : `${leg} ${day(expiration)}`;
  });
  return [parts[0].root, ...(isOneDate ? [day(parts[0].expiration)] : []), ...named].join(" ");
}

export const orderName = (order) =>
  order.legs ? spreadName(legsTraded(order)) : seriesName(order.series);

/** `price` is the order's limit or its average. */
export const priceText = (order, price) =>
  price && (order.legs ? payOrReceive(asPaid(order, price)) : price);

/** What an order was told besides its size, price and time in force. */
export function instructions(order) {
  const { expire_time: until } = order;
  return [
    order.stop_price && `stop ${order.stop_price}`,
    order.min_quantity && `minimum ${count(order.min_quantity)}`,
    order.all_or_none && "all or none",
    order.display_quantity && `showing ${count(order.display_quantity)}`,
    order.post_only && "post only",
    until && `until ${day(until.slice(0, 10))} ${timeOfDay(until).replace(".000", "")}`,
    order.expire_date && `through ${day(order.expire_date)}`,
  ].filter(Boolean);
}

function atPrice(order, price) {
  if (!price) return "at market";
  if (!order.legs) return `at ${price}`;
  return Number(price) ? `to ${priceText(order, price)}` : "at even";
}

export function orderSummary(order) {
  const what = order.legs ? "Spread of" : side(order.side).text;
  const average = order.filled && atPrice(order, order.average_price);
  const filled = average && `${count(order.filled)} filled ${average}`;
  const resting = order.awaits_election ? "waiting for the stop price" : "open";
  const open = order.leaves && `${count(order.leaves)} ${order.exposed ? "exposed" : resting}`;
  const ended = !order.leaves && order.status !== "filled" && order.status;
  const outcome = [filled, open, ended].filter(Boolean).join(", ");
  const terms = [atPrice(order, order.price), ...instructions(order)].join(", ");
  return `${what} ${count(order.quantity)} ${orderName(order)} ${terms}: ${outcome}.`;
}

/** What the venue answered to an order or a replace. */
export function resultText({ order, reports }) {
  return `${order.cl_ord_id}: ${orderSummary(order)} ${reports.at(-1)?.reason ?? ""}`.trim();
}
