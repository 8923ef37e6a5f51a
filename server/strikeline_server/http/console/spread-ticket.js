// The ticket for a spread. Its legs are what the user does, so it is always sent as a buy of them.

import { get, path, Refusal, send } from "./api.js";
import { byId, element, setAttribute, setText } from "./dom.js";
import { cents, count, day, NONE, rootOf, seriesParts, side, dollars } from "./format.js";
import { expiry, fieldsOf, netPrice, offer, onSubmit, say, typed, whole } from "./forms.js";
import { opposite, payOrReceive, resultText } from "./order-text.js";
import { poll } from "./polls.js";
import { on, paint, state } from "./state.js";
import { fillIn, labelSend, openTicket, TICKET_VIEWS, ticketTabs } from "./ticket.js";

const form = byId("spread-form");
let legs = [];
/** The venue's strategy for these legs, or why they make none. */
let known = null;
/** Until the user or the market says, nothing is known of whether these legs cost or bring money. */
let isWayChosen = false;

/** A second click on a leg adds to its ratio, and one on its other side takes from it. */
export function addLeg(series, way) {
  const kept = legs.find((leg) => leg.series === series);
  if (!kept) legs.push({ series, side: way, ratio: 1 });
  else kept.ratio += kept.side === way ? 1 : -1;
  setLegs(legs.filter((leg) => leg.ratio));
  ticketTabs.show("spread");
}

export const legIn = (series) =>
  ticketTabs.current === "spread" ? legs.find((leg) => leg.series === series) : undefined;

export function fillSpread(given) {
  setLegs(given.map(({ series, side: way, ratio }) => ({ series, side: way, ratio })));
  openTicket("spread");
}

function setLegs(given) {
  const held = [...byId("legs").querySelectorAll("button")].indexOf(document.activeElement);
  legs = given;
  byId("legs").replaceChildren(...legs.map(legLine));
  const buttons = byId("legs").querySelectorAll("button");
  if (held >= 0) buttons[Math.min(held, buttons.length - 1)]?.focus();
  known = null;
  isWayChosen = false;
  fillIn(form, { price: "" });
  say(form.querySelector("output"), "");
  reload();
}

function legLine(leg) {
  const { expiration, strike, type } = seriesParts(leg.series);
  const name = `${day(expiration)} ${strike}${type}`;
  const button = (text, label, changed, classes = "") => {
    const attributes = { type: "button", class: classes, title: label, "aria-label": label };
    const made = element("button", attributes, text);
    const changeLeg = (each) => (each === leg ? { ...leg, ...changed } : each);
    made.addEventListener("click", () => setLegs(legs.map(changeLeg).filter((l) => l.ratio)));
    return made;
  };
  const { text, tone } = side(leg.side);
  return element(
    "li",
    {},
    button(text, `${text} ${name}: change the side`, { side: opposite(leg.side) }, tone),
    element("span", {}, `${leg.ratio} × ${name}`),
    button("−", `One fewer of ${name}`, { ratio: leg.ratio - 1 }),
    button("+", `One more of ${name}`, { ratio: leg.ratio + 1 }),
  );
}

/**
 * What one unit costs at each price on show, as {price, size}, or null where there is none. The
 * venue's own form of a strategy may have every leg the other way round.
 */
function choices() {
  if (!known?.derived) return {};
  const { derived, bids, asks } = known;
  const isFlipped = legs.find((leg) => leg.series === known.legs[0].series).side !== "buy";
  const level = ({ price, size } = {}) =>
    price ? { price: price * (isFlipped ? -1 : 1), size } : null;
  const sides = (...levels) => (isFlipped ? levels.reverse() : levels).map(level);
  const [bid, ask] = sides(
    { price: derived.bid, size: derived.bid_size },
    { price: derived.ask, size: derived.ask_size },
  );
  const [restingBid, restingAsk] = sides(bids[0], asks[0]);
  // Half a cent goes the user's way.
  const middle = bid && ask && { price: Math.floor((bid.price + ask.price) * 50 + 1e-6) / 100 };
  return { bid, middle, ask, restingBid, restingAsk };
}

const reload = poll({
  views: TICKET_VIEWS,
  everyMs: 500,
  when: () => legs.length > 1 && ticketTabs.current === "spread" && !known?.refusal,
  load: () =>
    known
      ? get(path`/api/strategies/${known.strategy_id}`)
      : send("POST", "/api/strategies", { legs }),
  show(strategy) {
    known = strategy;
    const { bid, middle, ask } = choices();
    const likely = middle ?? ask ?? bid;
    if (isWayChosen || !likely) return;
    form.elements.way.value = likely.price < 0 ? "receive" : "pay";
    isWayChosen = true;
  },
  // A venue that has forgotten the id is given the legs again.
  fail: (error) => (known = !known && error instanceof Refusal ? { refusal: error.message } : null),
});

onSubmit(form, async ({ participant, way, price, quantity, time_in_force, until }) => {
  const order = {
    ...expiry(until),
    legs,
    side: "buy",
    time_in_force,
    quantity: whole(quantity, "the quantity"),
    price: netPrice(way, price),
  };
  return resultText(await send("POST", path`/api/orders/${participant}`, order));
});

function note() {
  if (legs.length < 2) return "Click an offer in the chain to buy a leg, or a bid to sell one.";
  if (!known || known.refusal) return known?.refusal ?? "";
  return known.may_leg ? "" : "These legs trade only with other spreads.";
}

function paintMarket() {
  const levels = choices();
  byId("derived").hidden = !known?.derived;
  for (const button of byId("derived").querySelectorAll("button")) {
    const level = levels[button.value];
    button.hidden = !level && button.hasAttribute("data-optional");
    setText(button.querySelector("b"), level ? payOrReceive(cents(level.price)) : NONE);
    setText(button.querySelector("i"), level?.size ? ` (${count(level.size)})` : "");
  }
  setText(byId("spread-note"), note());
  setAttribute(byId("spread-note"), "class", known?.refusal ? "wide bad" : "wide faint");
}

paint(TICKET_VIEWS, () => {
  if (ticketTabs.current !== "spread") return;
  paintMarket();
  const { way, price, quantity } = fieldsOf(form);
  const [each, size, { ask }] = [typed(price), typed(quantity), choices()];
  const bound = way === "pay" ? "up to" : "at least";
  const worse = each === null || !ask ? 0 : (way === "pay" ? each : -each) - ask.price;
  setAttribute(form, "data-side", way === "pay" ? "buy" : "sell");
  setText(byId("spread-value"), each && size ? `You ${way} ${bound} ${dollars(each, size)}.` : "");
  setText(
    byId("spread-warning"),
    worse > 1e-6 ? `That is ${cents(worse)} worse than the derived offer.` : "",
  );
  labelSend(form, each === null || !size ? "Send spread" : `Send ${count(size)}, ${way} ${price}`);
});

for (const button of byId("derived").querySelectorAll("button")) {
  button.addEventListener("click", () => {
    const { price } = choices()[button.value] ?? {};
    if (price === undefined) return;
    fillIn(form, { way: price < 0 ? "receive" : "pay", price: cents(Math.abs(price)) });
    openTicket("spread");
  });
}
byId("reverse-legs").addEventListener("click", () =>
  setLegs(legs.map((leg) => ({ ...leg, side: opposite(leg.side) }))),
);
byId("clear-legs").addEventListener("click", () => setLegs([]));
form.addEventListener("input", ({ target }) => {
  isWayChosen ||= target.name === "way" || target.name === "price";
  offer(form.elements.until, form.elements.time_in_force.value === "gtd");
});
on("actor", reload);
on("selection", () => legs.length && rootOf(legs[0].series) !== state.root && setLegs([]));
offer(form.elements.until, false);
