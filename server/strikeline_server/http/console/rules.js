// The risk monitor and its trips, the opening, and the record of QCCs.

import { get } from "./api.js";
import { byId, setText } from "./dom.js";
import { clockTime, count, market, NONE, seriesName, side, status, timeOfDay } from "./format.js";
import { followsWholeVenue } from "./link.js";
import { books } from "./market.js";
import { poll } from "./polls.js";
import { chooseSeries } from "./selection.js";
import { paint, state } from "./state.js";
import { newestFirst, table } from "./table.js";

const MAX_ROWS = 100;
const NEAR_LIMIT = 0.75;
const CONTRACT_LIMITS = ["volume", "delta", "vega"];
const CONTRACTS_REACHED = /a (\w+) of (\d+) contracts .* the limit of (\d+)/;
const views = ["rules"];
const WAITING_FOR = { opening: "a valid-width quote", delayed: "the ABBO to uncross" };

// Cut and not rounded, so that a count just under its limit never reads as at it.
const percent = (amount) => `${Math.trunc(amount)}%`;
const contracts = (amount, name) => `${count(amount)} ${name === "volume" ? "vol" : name}`;

/** A row for each limit that a maker has set, or one that says that its monitor is off. */
function limitsOf(risk) {
  const rows = CONTRACT_LIMITS.filter((name) => risk[name]).map((name) => ({
    ...risk,
    name,
    traded: count(risk[`${name}_count`]),
    limit: contracts(risk[name], name),
    share: risk[`${name}_count`] / risk[name],
  }));
  if (risk.percentage) {
    const share = risk.count / risk.percentage;
    rows.unshift({ ...risk, traded: percent(risk.count), limit: `${risk.percentage}%`, share });
  }
  return rows.length ? rows : [risk];
}

function used({ awaits_reentry, limit, traded, share }) {
  if (awaits_reentry) return { text: "must re-enter", tone: "bad" };
  if (!limit) return { text: "off", tone: "faint" };
  return { text: traded, tone: `meter ${share < NEAR_LIMIT ? "accent" : "warn"}`, share };
}

/** What had traded and its limit. For a limit in contracts, only the trip's reason has them. */
function reached(trip) {
  const [, name, traded, limit] = trip.reason?.match(CONTRACTS_REACHED) ?? [];
  if (!name) return { traded: percent(trip.percentage), limit: `${trip.limit}%` };
  return { traded: count(Number(traded)), limit: contracts(Number(limit), name) };
}

const showRisk = table(byId("risk"), {
  key: (risk) => `${risk.root} ${risk.name ?? "%"} ${risk.participant}`,
  empty: "No maker has quoted yet.",
  columns: [
    ["Maker", 90, (risk) => risk.participant],
    ["Class", 54, (risk) => risk.root],
    ["Traded, of limit", 0, used],
    ["Limit", 82, (risk) => risk.limit ?? NONE, "number"],
    [
      "Window",
      84,
      (risk) => risk.window && `${risk.window_ms / 1000} s ${risk.window}`,
      "number faint",
    ],
    [
      "Quotes",
      58,
      (risk) => ({ text: count(risk.quotes), tone: risk.quotes ? "" : "bad" }),
      "number",
    ],
  ],
});

const showTrips = table(byId("trips"), {
  key: (record) => record.key,
  empty: "No monitor has tripped.",
  columns: [
    ["Time", 70, (trip) => clockTime(trip.time), "faint"],
    ["Maker", 0, (trip) => trip.participant],
    ["Class", 50, (trip) => trip.root],
    ["Traded", 54, (trip) => reached(trip).traded, "number bad"],
    ["Limit", 72, (trip) => reached(trip).limit, "number"],
    ["Calls", 54, (trip) => percent(trip.calls), "number"],
    ["Puts", 52, (trip) => percent(trip.puts), "number"],
    ["Pulled", 50, (trip) => count(trip.quotes_removed), "number"],
  ],
});

const imbalance = (cell) => (book) => book.imbalance && cell(book.imbalance);

const showOpening = table(byId("opening"), {
  key: (book) => book.series,
  empty: "No series is in its opening. Halt a class and open it again to run one.",
  open: (book) => chooseSeries(book.series),
  columns: [
    ["Series", 184, (book) => seriesName(book.series)],
    ["Status", 80, (book) => status(book.status)],
    ["Waiting for", 0, (book) => WAITING_FOR[book.status] ?? "new interest", "faint"],
    ["Round", 52, imbalance((at) => at.round), "number"],
    [
      "Imbalance",
      90,
      imbalance((at) => ({ text: `${side(at.side).text} ${count(at.unfilled)}`, tone: at.side })),
      "number",
    ],
    ["At price", 68, imbalance((at) => at.price), "number"],
    ["Buy volume", 84, imbalance((at) => count(at.buy_volume)), "number roomy"],
    ["Sell volume", 84, imbalance((at) => count(at.sell_volume)), "number roomy"],
    ["Quote range", 124, imbalance((at) => `${at.low} to ${at.high}`), "number"],
  ],
});

const showCrosses = table(byId("crosses"), {
  key: (record) => record.key,
  empty: "No QCC has been sent.",
  columns: [
    ["Time", 102, (cross) => timeOfDay(cross.time), "faint"],
    ["Series", 180, (cross) => (cross.series ? seriesName(cross.series) : NONE)],
    ["Participant", 122, (cross) => cross.participant],
    ["Size", 56, (cross) => count(cross.quantity), "number"],
    ["Price", 62, (cross) => cross.price, "number"],
    ["NBBO then", 104, (cross) => market(cross.national_bid, cross.national_ask), "number roomy"],
    [
      "Outcome",
      0,
      (cross) => ({ text: cross.reason ?? "Traded", tone: cross.reason ? "bad" : "good" }),
      "wrap",
    ],
  ],
});

poll({
  views,
  everyMs: 500,
  load: () => get("/api/risk"),
  show: (rows) => showRisk(inScope(rows).flatMap(limitsOf)),
});
for (const [route, show] of [
  ["/api/trips", showTrips],
  ["/api/qcc", showCrosses],
]) {
  const load = () => get(route, { limit: MAX_ROWS });
  poll({ views, everyMs: 1000, load, show: (rows) => show(newestFirst(rows)) });
}

function inScope(risks) {
  return followsWholeVenue() ? risks : risks.filter(({ root }) => root === state.root);
}

paint(views, () => {
  const all = [...books.values()];
  const waiting = all.filter((book) => book.status in WAITING_FOR);
  showOpening([...all.filter((book) => book.imbalance), ...waiting].slice(0, MAX_ROWS));
});

paint(["market", "rules"], () => {
  const whole = followsWholeVenue();
  for (const note of document.querySelectorAll("#rules-view .scope")) {
    setText(note, whole ? "" : `${state.root} only · `);
  }
  setText(document.querySelector("#glance .scope"), whole ? "All classes" : "This chain");
});
