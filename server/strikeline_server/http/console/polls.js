// Polling for what the feed does not carry: only for the view in sight, one request at a time.

import { rethrowBug } from "./api.js";
import { on, redraw, state } from "./state.js";

// A slow answer means a busy venue, so wait this many times as long before asking again.
const BACK_OFF = 10;
const MAX_WAIT_MS = 10_000;

const polls = [];

/**
 * `load` asks and `show` takes the answer, unless a refresh made it stale meanwhile. With no
 * `views` it runs in all of them, and with `everyMs` 0 only at a refresh. Gives its own refresh.
 */
export function poll({ views = [], everyMs, when = () => true, load, show, fail = () => {} }) {
  let timer;
  let isAsking = false;
  let isStale = false;

  async function run() {
    clearTimeout(timer);
    isStale = isAsking;
    const inSight = !document.hidden && (!views.length || views.includes(state.view));
    if (isAsking || !inSight || !state.live || !when()) return;
    const started = performance.now();
    isAsking = true;
    try {
      const answer = await load();
      if (!isStale && state.live) show(answer);
    } catch (error) {
      rethrowBug(error);
      if (!isStale && state.live) fail(error);
    } finally {
      isAsking = false;
      redraw();
      const waitMs = Math.min(BACK_OFF * (performance.now() - started), MAX_WAIT_MS);
      if (isStale) run();
      else if (everyMs) timer = setTimeout(run, Math.max(everyMs, waitMs));
    }
  }

  polls.push(run);
  return run;
}

export function refresh() {
  for (const run of polls) run();
}

on("view", refresh);
on("snapshot", refresh);
