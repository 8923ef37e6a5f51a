// The tickets for a maker's quote and risk monitor, and for an away venue's quote.

import { path, send, withQuery } from "./api.js";
import { byId } from "./dom.js";
import { count, market } from "./format.js";
import { decimal, onSubmit, whole } from "./forms.js";
import { state } from "./state.js";
import { fillIn, openTicket } from "./ticket.js";

const quoteForm = byId("quote-form");

export function fillQuote({ bid, bid_size, ask, ask_size }) {
  fillIn(quoteForm, { bid, ask, ...(bid && { bid_size }), ...(ask && { ask_size }) });
  openTicket("quote");
}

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

onSubmit(byId("away-form"), async (fields) => {
  const route = path`/api/away/${fields.venue}/${state.series}`;
  const { abbo } = await send("PUT", route, twoSided(fields));
  return `The ABBO is now ${market(abbo.bid, abbo.ask)}.`;
});
