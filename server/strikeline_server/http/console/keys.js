// Shortcuts. None acts while the user is typing or a dialog is open, and none sends an order.

import { isManual } from "./clock.js";
import { byId } from "./dom.js";
import { books } from "./market.js";
import { chooseExpiration } from "./selection.js";
import { chosenClass, state } from "./state.js";
import { fillOrder, openTicket } from "./ticket.js";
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
  b: withTicket((nbbo) => fillOrder("buy", nbbo?.ask)),
  s: withTicket((nbbo) => fillOrder("sell", nbbo?.bid)),
  o: withTicket(() => openTicket("order")),
  q: withTicket(() => openTicket("quote")),
  x: withTicket(() => openTicket("qcc")),
  a: withTicket(() => openTicket("away")),
  ".": () => isManual() && byId("advance").requestSubmit(),
  t: () => byId("theme").click(),
  "?": () => byId("help").click(),
};

document.addEventListener("keydown", (event) => {
  // Some layouts type brackets with AltGr, which also sets Ctrl and Alt.
  const isChord =
    event.metaKey || ((event.ctrlKey || event.altKey) && !event.getModifierState("AltGraph"));
  if (isChord || document.querySelector("dialog[open]")) return;
  if (event.target.matches("select, input:not([type=checkbox])")) {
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
