// The ticket for an order in one series.

import { path, send } from "./api.js";
import { byId, setAttribute, setText } from "./dom.js";
import { cents, count, side as sideText, dollars, words } from "./format.js";
import { decimal, expiry, fieldsOf, limit, offer, onSubmit, typed, whole } from "./forms.js";
import { books } from "./market.js";
import { resultText } from "./order-text.js";
import { paint, state } from "./state.js";
import { fillIn, labelSend, openTicket, TICKET_VIEWS } from "./ticket.js";

const SWITCHES = ["all_or_none", "post_only", "iso", "do_not_route"];
const SIZES = { min_quantity: "the minimum", display_quantity: "the display size" };
const form = byId("order-form");

/** With no `price`, the field is left for the user: it never becomes a market order. */
export function fillOrder(side, price, more = {}) {
  fillIn(form, { side, price, type: "limit", ...more });
  openTicket("order");
}

function offerFields() {
  const { type, price, stop_price, time_in_force, until } = form.elements;
  price.disabled = !type.value.endsWith("limit");
  offer(stop_price, type.value.startsWith("stop"));
  offer(until, time_in_force.value === "gtd");
}

onSubmit(form, async ({ participant, type, quantity, price, stop_price, until, ...rest }) => {
  const given = (names) => names.filter((name) => rest[name]);
  const sizes = given(Object.keys(SIZES)).map((name) => [name, whole(rest[name], SIZES[name])]);
  const order = {
    ...rest,
    ...Object.fromEntries([...sizes, ...given(SWITCHES).map((name) => [name, true])]),
    ...expiry(until),
    series: state.series,
    quantity: whole(quantity, "the quantity"),
    price: type.endsWith("limit") ? limit(price) : undefined,
    stop_price: decimal(stop_price, "the stop price"),
  };
  return resultText(await send("POST", path`/api/orders/${participant}`, order));
});

function valueText({ side, type, quantity, price, stop_price }, facing) {
  const isLimit = type.endsWith("limit");
  const [size, each] = [typed(quantity), typed(isLimit ? price : (stop_price ?? facing ?? ""))];
  if (!size || !each) return "";
  const bound = isLimit ? { buy: "up to", sell: "at least" }[side] : "about";
  return `You ${side === "buy" ? "pay" : "receive"} ${bound} ${dollars(each, size)}.`;
}

function warning({ side, type, price }, facing) {
  if (type !== "limit" || !facing || !typed(price)) return "";
  const through = (typed(price) - facing) * (side === "buy" ? 1 : -1);
  const where = side === "buy" ? "above the national offer" : "below the national bid";
  return through > 1e-6 ? `That is ${cents(through)} ${where}.` : "";
}

function buttonText({ side, type, quantity, price, stop_price }) {
  const terms = [sideText(side).text, typed(quantity) && count(typed(quantity))];
  if (type.endsWith("limit")) terms.push(price && `at ${price}`);
  else terms.push("at market");
  return terms.filter(Boolean).join(" ") + (stop_price ? `, stop ${stop_price}` : "");
}

/** So that what is folded away is not sent unseen. */
function foldedText(fields) {
  const set = [...form.querySelectorAll("details [name]")].filter(({ name }) => fields[name]);
  const label = (field) => field.labels[0].dataset.short ?? words(field.name);
  const named = (each) => label(each) + (each.type === "checkbox" ? "" : ` ${fields[each.name]}`);
  return set.map(named).join(", ").trim();
}

paint(TICKET_VIEWS, () => {
  const fields = fieldsOf(form);
  const facing = books.get(state.series)?.nbbo[fields.side === "buy" ? "ask" : "bid"];
  setAttribute(form, "data-side", fields.side);
  setText(byId("order-value"), valueText(fields, facing));
  setText(byId("order-warning"), warning(fields, facing));
  setText(byId("order-folded"), foldedText(fields));
  labelSend(form, buttonText(fields));
});

form.addEventListener("input", offerFields);
offerFields();
