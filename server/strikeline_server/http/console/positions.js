// Positions with their profit: one's own under the chain, and everyone's.

import { get } from "./api.js";
import { byId, setAttribute, setText } from "./dom.js";
import { count, profit, seriesName, signedCount } from "./format.js";
import { filtered, followAll, ownTabs } from "./lists.js";
import { books } from "./market.js";
import { fillOrder } from "./order-ticket.js";
import { own } from "./own.js";
import { chooseSeries } from "./selection.js";
import { paint, state } from "./state.js";
import { table } from "./table.js";
import { trader } from "./ticket.js";
import { showView } from "./views.js";

const MAX_ROWS = 200;
const total = (position) => Number(position.realised) + Number(position.unrealised);

const COLUMNS = [
  ["Series", 0, (position) => seriesName(position.series)],
  [
    "Position",
    70,
    ({ quantity }) => (quantity ? signedCount(quantity) : { text: "flat", tone: "faint" }),
    "number",
  ],
  ["Average", 78, (position) => position.average_price, "number"],
  ["Mark", 66, (position) => position.mark, "number"],
  ["Unrealised", 100, (position) => profit(position.unrealised), "number"],
  ["Realised", 100, (position) => profit(position.realised), "number"],
  ["Profit", 100, (position) => profit(total(position)), "number strong"],
];
const key = (position) => `${position.series} ${position.participant}`;

/** Those that are held come before those that are flat. */
function shownOf(positions) {
  return positions.toSorted((a, b) => !a.quantity - !b.quantity).slice(0, MAX_ROWS);
}

/** Everyone's profits add up to nothing worth saying, so only one participant's are summed. */
function showTotal(node, positions, isOfOne) {
  const { text, tone } = profit(positions.reduce((sum, each) => sum + total(each), 0));
  const sum = isOfOne && positions.length && `Profit ${text}`;
  const cut = positions.length > MAX_ROWS && `${MAX_ROWS} of ${count(positions.length)} positions`;
  setText(node, [sum, cut].filter(Boolean).join(" · "));
  setAttribute(node, "class", sum ? tone : "faint");
}

/** Only fills in the ticket. The user sends it. */
async function flatten({ series, quantity }) {
  await chooseSeries(series);
  if (state.series !== series) return;
  const price = books.get(series)?.nbbo[quantity > 0 ? "bid" : "ask"];
  fillOrder(quantity > 0 ? "sell" : "buy", price, { quantity: Math.abs(quantity) });
}

const showOwn = table(byId("own-positions"), {
  key,
  empty: "No positions yet.",
  columns: COLUMNS,
  open: (position) => chooseSeries(position.series),
  // The order ticket acts as the trader, so it would not close the maker's position.
  actions: [
    {
      label: "Flatten",
      keys: ["e"],
      when: (each) => each.quantity && each.participant === trader(),
      act: flatten,
    },
  ],
});

paint(["market"], () => {
  showTotal(byId("own-profit"), own.positions, true);
  if (ownTabs.current === "positions") showOwn(shownOf(own.positions));
});

const showAll = table(byId("positions"), {
  key,
  empty: "No positions match.",
  columns: [["Participant", 140, (position) => position.participant], ...COLUMNS],
  open({ series }) {
    showView("market");
    chooseSeries(series);
  },
});

followAll("positions", {
  load: () => get("/api/positions", { participant: filtered() }),
  show(positions) {
    showTotal(byId("all-profit"), positions, filtered());
    showAll(shownOf(positions));
  },
});
