// The live quotes of the ticket's maker, in the class in view.

import { path, send, withQuery } from "./api.js";
import { byId } from "./dom.js";
import { clockTime, count, market, seriesName } from "./format.js";
import { announce, ownTabs } from "./lists.js";
import { books } from "./market.js";
import { own } from "./own.js";
import { fillQuote } from "./quote-ticket.js";
import { chooseSeries } from "./selection.js";
import { paint, state } from "./state.js";
import { table } from "./table.js";
import { maker } from "./ticket.js";

const MAX_ROWS = 200;
const size = (number) => (number ? count(number) : "");

function pull(symbol) {
  return announce(async () => {
    const { cancelled } = await send("DELETE", withQuery(path`/api/quotes/${maker()}`, { symbol }));
    return `Quotes pulled: ${count(cancelled)}.`;
  });
}

async function requote(quote) {
  await chooseSeries(quote.series);
  if (state.series === quote.series) fillQuote(quote);
}

function national({ series }) {
  const nbbo = books.get(series)?.nbbo;
  return nbbo && market(nbbo.bid, nbbo.ask);
}

const showQuotes = table(byId("own-quotes"), {
  key: (quote) => quote.series,
  empty: "No quotes in this class. Press q to send one.",
  open: (quote) => chooseSeries(quote.series),
  columns: [
    ["Series", 0, (quote) => seriesName(quote.series)],
    ["Size", 56, (quote) => size(quote.bid_size), "number faint"],
    ["Bid", 62, (quote) => quote.bid, "number buy"],
    ["Offer", 62, (quote) => quote.ask, "number sell"],
    ["Size", 56, (quote) => size(quote.ask_size), "number faint"],
    ["NBBO", 116, national, "number"],
    ["Until", 80, (quote) => clockTime(quote.valid_until), "faint"],
    ["QuoteID", "16%", (quote) => quote.quote_id, "mono roomy"],
  ],
  actions: [
    { label: "Amend", keys: ["e"], act: requote },
    { label: "Pull", keys: ["Delete", "Backspace"], act: (quote) => pull(quote.series) },
  ],
});

paint(["market"], () => ownTabs.current === "quotes" && showQuotes(own.quotes.slice(0, MAX_ROWS)));
byId("pull-all").addEventListener("click", () => pull(state.root));
