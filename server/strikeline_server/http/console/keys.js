// Shortcuts. None acts while the user is typing or a dialog is open, and none sends an order.

import { isManual } from "./clock.js";
import { byId } from "./dom.js";
import { allTabs, ownTabs } from "./lists.js";
import { books } from "./market.js";
import { fillOrder } from "./order-ticket.js";
import { chooseExpiration } from "./selection.js";
import { addLeg } from "./spread-ticket.js";
import { chosenClass, state } from "./state.js";
import { openTicket, ticketTabs } from "./ticket.js";
import { showView, VIEWS } from "./views.js";

function goTo(view, target = document.querySelector(`nav [data-view=${view}]`)) {
  showView(view);
  target.focus();
}

function withTicket(act) {
  return () => {
    if (byId("ticket").hidden) showView("market");
    act(books.get(state.series)?.nbbo);
  };
}

/** While the spread ticket is open, a buy or a sell is one of its legs. */
function trade(side, price) {
  if (ticketTabs.current === "spread") addLeg(state.series, side);
  else fillOrder(side, price);
}

/** The first press leaves the arrows in the chain, to choose legs; the next goes to the price. */
function goToSpread() {
  if (ticketTabs.current === "spread") return openTicket("spread");
  ticketTabs.show("spread");
  goTo("market", byId("chain"));
}

function goToList(name) {
  if (state.view !== "orders") showView("market");
  const [list, panel] = state.view === "orders" ? [allTabs, "all-panel"] : [ownTabs, "own-panel"];
  list.show(name);
  const row = byId(panel).querySelector("[role=tabpanel]:not([hidden]) tbody tr");
  (row ?? byId(panel).querySelector("[aria-selected=true]")).focus();
}

function stepExpiration(step) {
  const expirations = chosenClass()?.expirations ?? [];
  const next = expirations[expirations.indexOf(state.expiration) + step];
  if (next) chooseExpiration(next);
}

const SHORTCUTS = {
  ...Object.fromEntries(VIEWS.map((view, at) => [at + 1, () => goTo(view)])),
  c: () => goTo("market", byId("chain")),
  "/": () => goTo("log", byId("log-filter").elements.search),
  "[": () => stepExpiration(-1),
  "]": () => stepExpiration(1),
  b: withTicket((nbbo) => trade("buy", nbbo?.ask)),
  s: withTicket((nbbo) => trade("sell", nbbo?.bid)),
  o: withTicket(() => openTicket("order")),
  m: withTicket(goToSpread),
  q: withTicket(() => openTicket("quote")),
  x: withTicket(() => openTicket("qcc")),
  a: withTicket(() => openTicket("away")),
  l: () => goToList("orders"),
  p: () => goToList("positions"),
  ".": () => isManual() && byId("advance").requestSubmit(),
  t: () => byId("theme").click(),
  "?": () => byId("help").click(),
};

document.addEventListener("keydown", (event) => {
  // Some layouts type brackets with AltGr, which also sets Ctrl and Alt.
  const isChord =
    event.metaKey || ((event.ctrlKey || event.altKey) && !event.getModifierState("AltGraph"));
  if (isChord || document.querySelector("dialog[open]")) return;
  if (event.target.matches("select, input:not([type=checkbox], [type=radio])")) {
    if (event.key !== "Escape") return;
    event.preventDefault();
    if (state.view === "market") byId("chain").focus();
    else event.target.blur();
  } else if (Object.hasOwn(SHORTCUTS, event.key)) {
    event.preventDefault();
    SHORTCUTS[event.key]();
  }
});

byId("help").addEventListener("click", () => byId("keys").showModal());
