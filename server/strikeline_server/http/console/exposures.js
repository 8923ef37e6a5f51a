// Exposures counting down in market time, and how the latest ones ended.

import { get } from "./api.js";
import { byId } from "./dom.js";
import { explain } from "./explanation.js";
import { count, seriesName, side, timeOfDay } from "./format.js";
import { followsWholeVenue } from "./link.js";
import { books, compareIds, exposures, msLeft, noteExposure } from "./market.js";
import { poll } from "./polls.js";
import { chooseSeries } from "./selection.js";
import { paint } from "./state.js";
import { table } from "./table.js";

const MAX_ROWS = 50;
const VIEWS = ["market", "rules"];
const ENDINGS = {
  timer: "ran its time",
  "home-at-nbbo": "home at the NBBO",
  "unrelated-order": "unrelated arrival",
  expired: "series expired",
};

function countdown(exposure) {
  const left = msLeft(exposure);
  if (!left) return { text: ENDINGS[exposure.ending] ?? exposure.ending ?? "ended", tone: "faint" };
  const share = left / (Date.parse(exposure.ends) - Date.parse(exposure.started));
  return { text: `${count(Math.ceil(left))} ms`, tone: "warn meter", share };
}

function briefCountdown(exposure) {
  const isEarly = exposure.ending && exposure.ending !== "timer";
  return isEarly ? { text: "ended early", tone: "faint" } : countdown(exposure);
}

function briefName({ series }) {
  const name = seriesName(series, true);
  return followsWholeVenue() ? name : name.split(" ")[1];
}

const key = (exposure) => exposure.exposure_id;
const lasted = ({ started, ended }) =>
  ended && `${count(Date.parse(ended) - Date.parse(started))} ms`;
const empty = "None yet. A customer's marketable order is exposed when an away price is better.";

const showAll = table(byId("exposures"), {
  key,
  empty,
  open: (each) =>
    each.participant ? explain(each.participant, each.cl_ord_id) : chooseSeries(each.series),
  columns: [
    ["Started", 102, (each) => timeOfDay(each.started), "faint"],
    ["Series", 180, (each) => seriesName(each.series)],
    ["Side", 42, (each) => side(each.side)],
    ["Size", 56, (each) => count(each.quantity), "number"],
    ["Price", 62, (each) => each.price, "number"],
    ["Order", 0, (each) => each.participant && `${each.participant} ${each.cl_ord_id}`],
    ["Responses", 76, (each) => (msLeft(each) ? each.responses : ""), "number roomy"],
    ["Lasted", 72, lasted, "number faint roomy"],
    ["Time left, or ending", 180, countdown],
  ],
});

const showBrief = table(byId("exposures-brief"), {
  key,
  empty,
  open: (each) => chooseSeries(each.series),
  columns: [
    ["Series", 72, briefName, "small"],
    [
      "Order",
      96,
      (e) => ({ text: `${side(e.side).text} ${e.quantity} at ${e.price}`, tone: e.side }),
      "small",
    ],
    ["Time left", 0, briefCountdown, "small"],
  ],
});

// The feed names nobody, and says nothing of exposures that began before it was followed.
poll({
  views: VIEWS,
  everyMs: 400,
  load: async () => ({ known: [...exposures.keys()], running: await get("/api/exposures") }),
  show({ known, running }) {
    for (const each of running) if (books.has(each.series)) noteExposure(each);
    // A busy feed can skip an ending, and a manual clock would then never get to it.
    const ids = new Set(running.map(key));
    for (const id of known) {
      if (!ids.has(id) && exposures.has(id)) noteExposure({ exposure_id: id, isOver: true });
    }
  },
});

function latest() {
  const rows = [...exposures.values()].filter((each) => books.has(each.series));
  return rows.sort((a, b) => compareIds(key(b), key(a))).slice(0, MAX_ROWS);
}

paint(["market"], () => showBrief(latest()));
paint(["rules"], () => showAll(latest()));
