// The ticket's frame: its tabs, the series that it acts on, and whom it acts as.

import { byId, element, setAttribute, setOptions, setText } from "./dom.js";
import { market, seriesName } from "./format.js";
import { isSpent, rearm, say } from "./forms.js";
import { books } from "./market.js";
import { emit, on, paint, state } from "./state.js";
import { tabs } from "./tabs.js";

export const TICKET_VIEWS = ["market", "rules"];
const CAPACITIES = ["", "customer", "firm", "broker-dealer", "market-maker"];
const ticket = byId("ticket");
const traderForms = ["order-form", "spread-form", "qcc-form"].map(byId);
const quoteForm = byId("quote-form");
let pricedFor = "";

export const ticketTabs = tabs(byId("ticket-tabs"), () => emit("actor"));

const nameIn = (form) => form.elements.participant.value.trim();
export const trader = () => nameIn(traderForms[0]);
export const maker = () => nameIn(quoteForm);
/** Whose orders, fills and positions are shown as one's own. */
export const actor = () => (ticketTabs.current === "quote" ? maker() : trader());

/** `name` is order, spread, quote, qcc or away. */
export function openTicket(name) {
  ticketTabs.show(name);
  const first = byId(`ticket-${name}`).querySelector("[data-first]");
  first.focus();
  first.select();
}

/** Puts values into a form, as if they had been typed. */
export function fillIn(form, values) {
  for (const [name, value] of Object.entries(values)) form.elements[name].value = value ?? "";
  form.dispatchEvent(new Event("input"));
}

/** The button that sends a form says what it will do, or that it has done it. */
export function labelSend(form, text) {
  const button = form.querySelector(".primary");
  const isDone = isSpent(form) && !form.getAttribute("aria-busy");
  setText(button, isDone ? "Sent" : text);
  setAttribute(button, "aria-disabled", isSpent(form) || null);
}

/** Any name will do on an open-access venue. Elsewhere it is a choice among those listed. */
function offerParticipants(form, roles, guest) {
  const { open_access: isOpen, participants } = state.venue;
  let field = form.elements.participant;
  if (isOpen !== field instanceof HTMLInputElement) {
    const made = element(isOpen ? "input" : "select", { name: "participant", required: "" });
    field.replaceWith(made);
    field = made;
  }
  if (isOpen) {
    field.setAttribute("list", "known");
    field.defaultValue = guest;
    return;
  }
  const named = (role) => participants.filter((p) => p.role === role).map((p) => p.comp_id);
  setOptions(field, roles.flatMap(named));
}

on("venue", () => {
  for (const form of traderForms)
    offerParticipants(form, ["order-entry", "market-maker"], "CONSOLE");
  offerParticipants(quoteForm, ["market-maker"], "CONSOLE-MM");
});

ticket.addEventListener("change", ({ target }) => {
  if (target.name !== "participant") return;
  if (traderForms.includes(target.form)) {
    for (const form of traderForms) form.elements.participant.value = target.value;
  }
  emit("actor");
});

// A price belongs to the series that it was typed for.
on("selection", () => {
  if (pricedFor === state.series) return;
  pricedFor = state.series;
  for (const field of ticket.querySelectorAll("[data-of-series]")) {
    field.value = "";
    rearm(field.form);
    say(field.form.querySelector("output"), "");
  }
});

paint(TICKET_VIEWS, () => {
  const nbbo = books.get(state.series)?.nbbo;
  byId("ticket-series").hidden = ticketTabs.current === "spread";
  setText(byId("ticket-name"), seriesName(state.series));
  setText(byId("ticket-symbol"), state.series);
  setText(byId("ticket-nbbo"), market(nbbo?.bid, nbbo?.ask));
});

for (const list of ticket.querySelectorAll("[data-capacities]")) {
  setOptions(list, CAPACITIES, (name) =>
    name ? name[0].toUpperCase() + name.slice(1) : "Default",
  );
}
for (const button of ticket.querySelectorAll(".again")) {
  button.addEventListener("click", () => {
    rearm(button.form);
    openTicket(ticketTabs.current);
  });
}
