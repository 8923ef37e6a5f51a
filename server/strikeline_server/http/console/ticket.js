// The ticket: an order, a quote, a QCC or an away quote in the chosen series.

import { path, send, withQuery } from "./api.js";
import { byId, element, setOptions, setText } from "./dom.js";
import { count, market, orderSummary, seriesName } from "./format.js";
import { decimal, onSubmit, whole } from "./forms.js";
import { books } from "./market.js";
import { on, paint, state } from "./state.js";

const CAPACITIES = ["", "customer", "firm", "broker-dealer", "market-maker"];
const tabs = [...document.querySelectorAll("#ticket [role=tab]")];
const panelOf = (tab) => byId(tab.getAttribute("aria-controls"));
const [orderForm, quoteForm, qccForm] = ["order-form", "quote-form", "qcc-form"].map(byId);

function showTab(chosen) {
  for (const tab of tabs) {
    tab.setAttribute("aria-selected", tab === chosen);
    tab.tabIndex = tab === chosen ? 0 : -1;
    panelOf(tab).hidden = tab !== chosen;
  }
}

/** `name` is order, quote, qcc or away. */
export function openTicket(name) {
  showTab(byId(`tab-${name}`));
  const first = byId(`ticket-${name}`).querySelector("[data-first]");
  first.focus();
  first.select();
}

export function fillOrder(side, price) {
  orderForm.elements.side.value = side;
  orderForm.elements.price.value = price ?? "";
  openTicket("order");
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
  offerParticipants(orderForm, ["order-entry", "market-maker"], "CONSOLE");
  offerParticipants(qccForm, ["order-entry", "market-maker"], "CONSOLE");
  offerParticipants(quoteForm, ["market-maker"], "CONSOLE-MM");
});

onSubmit(orderForm, async ({ participant, quantity, price, iso, do_not_route, ...rest }) => {
  const { order, reports } = await send("POST", path`/api/orders/${participant}`, {
    ...rest,
    series: state.series,
    quantity: whole(quantity, "the quantity"),
    price: decimal(price, "the price"),
    iso: Boolean(iso),
    do_not_route: Boolean(do_not_route),
  });
  return `${order.cl_ord_id}: ${orderSummary(order)} ${reports.at(-1)?.reason ?? ""}`.trim();
});

function twoSided({ bid, bid_size, ask, ask_size }) {
  return {
    bid: decimal(bid, "the bid"),
    bid_size: bid && whole(bid_size, "the bid size"),
    ask: decimal(ask, "the offer"),
    ask_size: ask && whole(ask_size, "the offer size"),
  };
}

onSubmit(quoteForm, async (fields, button) => {
  const [route, { root, series }] = [path`/api/quotes/${fields.participant}`, state];
  if (button === "pull") {
    const { cancelled } = await send("DELETE", withQuery(route, { symbol: root }));
    return `Quotes pulled from ${root}: ${count(cancelled)}.`;
  }
  const { reports, removed } = await send("POST", route, { series, ...twoSided(fields) });
  const fills = reports.map((fill) => `Traded ${count(fill.last_quantity)} at ${fill.last_price}.`);
  return [`Quoted ${market(fields.bid, fields.ask)}.`, ...fills, ...removed].join(" ");
});

onSubmit(byId("risk-form"), async ({ percentage, window_ms, rolling, ...rest }, button) => {
  const maker = quoteForm.elements.participant;
  if (!maker.reportValidity()) return "";
  const route = path`/api/risk/${maker.value.trim()}/${state.root}`;
  if (button === "off") return `The monitor is off in ${(await send("DELETE", route)).root}.`;
  if (button === "reenter") {
    const { participant, root } = await send("POST", `${route}/reenter`);
    return `${participant} may quote in ${root}.`;
  }
  const names = ["volume", "delta", "vega"];
  const given = names.filter((name) => rest[name]);
  const risk = await send("PUT", route, {
    ...Object.fromEntries(given.map((name) => [name, whole(rest[name], `the ${name}`)])),
    reentry: rest.reentry && rest.reentry === "true",
    percentage: decimal(percentage, "the limit"),
    window_ms: whole(window_ms, "the window"),
    window: rolling ? "rolling" : "fixed",
  });
  if (!risk.window) return `The monitor is off in ${risk.root}.`;
  const limits = names.filter((name) => risk[name]).map((name) => `${count(risk[name])} ${name}`);
  if (risk.percentage) limits.unshift(`${risk.percentage}%`);
  const limit = `The limit in ${risk.root} is ${limits.join(" or ")} in ${count(risk.window_ms)} ms.`;
  return risk.reentry ? `${limit} After a trip, the maker must re-enter.` : limit;
});

onSubmit(
  qccForm,
  async ({ participant, quantity, price, stock_quantity, stock_price, ...rest }) => {
    const leg = (stock_quantity || stock_price) && {
      symbol: state.root,
      quantity: stock_quantity && whole(stock_quantity, "the stock leg's shares"),
      price: decimal(stock_price, "the stock leg's price"),
    };
    const { cross_id, buy } = await send("POST", path`/api/crosses/${participant}`, {
      ...rest,
      series: state.series,
      quantity: whole(quantity, "the quantity"),
      price: decimal(price, "the price"),
      stock_leg: leg,
    });
    return `${cross_id}: crossed ${count(buy.filled)} at ${buy.average_price}.`;
  },
);

onSubmit(byId("away-form"), async (fields) => {
  const route = path`/api/away/${fields.venue}/${state.series}`;
  const { abbo } = await send("PUT", route, twoSided(fields));
  return `The ABBO is now ${market(abbo.bid, abbo.ask)}.`;
});

paint(["market", "rules", "orders"], () => {
  const nbbo = books.get(state.series)?.nbbo;
  setText(byId("ticket-name"), seriesName(state.series));
  setText(byId("ticket-symbol"), state.series);
  setText(byId("ticket-nbbo"), market(nbbo?.bid, nbbo?.ask));
});

for (const list of document.querySelectorAll("[data-capacities]")) {
  setOptions(list, CAPACITIES, (name) =>
    name ? name[0].toUpperCase() + name.slice(1) : "Default",
  );
}
tabs.forEach((tab, at) => {
  tab.addEventListener("click", () => showTab(tab));
  tab.addEventListener("keydown", ({ key }) => {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[key];
    if (!step) return;
    const next = tabs.at((at + step) % tabs.length);
    showTab(next);
    next.focus();
  });
});
showTab(tabs[0]);
