// The top bar: market time, advancing it, and reset.

import { send } from "./api.js";
import { isManual, noteTime, now } from "./clock.js";
import { byId, setText } from "./dom.js";
import { onSubmit, say, whole } from "./forms.js";
import { exposures, msLeft } from "./market.js";
import { on, paint, redraw, state } from "./state.js";

const TICK_MS = 100;
const dialog = byId("reset-dialog");

on("venue", () => {
  document.title = `${state.venue.comp_id} · Strikeline`;
  byId("advance").hidden = !isManual();
  setText(byId("clock-kind"), isManual() ? "Manual clock" : "Market time");
});

function clockText() {
  const time = new Date(now()).toISOString();
  return `${time.slice(0, 10)} ${time.slice(11, isManual() ? 23 : 19)} UTC`;
}

paint([], () => setText(byId("clock"), clockText()));

// A real clock moves the countdowns and the time shown with no word from the venue.
setInterval(() => {
  if (!state.live || isManual()) return;
  if (byId("clock").textContent !== clockText() || [...exposures.values()].some(msLeft)) redraw();
}, TICK_MS);

async function advance({ ms }) {
  noteTime((await send("POST", "/api/clock/advance", { ms: whole(ms, "the advance") })).time);
  redraw();
}

onSubmit(byId("advance"), advance, byId("top-result"));

onSubmit(byId("reset-form"), async ({ keep_sessions }) => {
  await send("POST", "/api/reset", { keep_sessions: Boolean(keep_sessions) });
  dialog.close();
});

byId("reset").addEventListener("click", () => {
  say(dialog.querySelector("output"), "");
  dialog.showModal();
});
