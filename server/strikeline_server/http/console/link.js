// The connection to the venue: following the feed, noticing its loss, and coming back.

import { get, Refusal, rethrowBug, withQuery } from "./api.js";
import { now, readTime, setTime } from "./clock.js";
import { byId, setAttribute, setText } from "./dom.js";
import { rootOf } from "./format.js";
import { applyMessage, breakHistory } from "./market.js";
import { poll } from "./polls.js";
import { loadClass } from "./selection.js";
import { chainSymbols, emit, on, redraw, seriesCount, state } from "./state.js";

const INTERVAL_MS = 250;
const LARGE_CLASS_INTERVAL_MS = 1000;
const DEPTH = 10;
// A venue this small is followed whole. It is also the most symbols that go in a URL.
const MAX_SYMBOLS = 200;
const RETRY_MS = [250, 500, 1000, 2000, 3000];

let firstSymbol = "";
let socket = null;
let followed = null;
let retryTimer;
let failures = 0;
let latestAttempt = 0;

export function followsWholeVenue() {
  return state.classes.reduce((sum, each) => sum + seriesCount(each), 0) <= MAX_SYMBOLS;
}

function wantedSymbols() {
  if (followsWholeVenue()) return "";
  const symbols = chainSymbols();
  return state.view === "rules" || symbols.length > MAX_SYMBOLS ? state.root : symbols.join(",");
}

/** Shows `symbol` first, if the venue lists it. */
export function start(symbol) {
  firstSymbol = symbol;
  if (!document.hidden) connect();
}

/** Learns what the venue is now, since it may have started again with other settings. */
async function connect() {
  hangUp();
  const attempt = latestAttempt;
  try {
    const [venue, classes] = await Promise.all([get("/api/venue"), get("/api/classes")]);
    if (attempt !== latestAttempt) return;
    const isNewRun = state.venue && state.venue.run_id !== venue.run_id;
    const wanted = state.root || rootOf(firstSymbol);
    const { root } = classes.find((each) => each.root === wanted) ?? classes[0];
    Object.assign(state, { venue, classes });
    setTime(venue.time);
    if (isNewRun) emit("reset");
    emit("venue");
    await loadClass(root, state.series ? undefined : firstSymbol);
    if (attempt === latestAttempt) follow();
  } catch (error) {
    rethrowBug(error);
    if (attempt === latestAttempt) lose(error);
  }
}

function follow() {
  closeSocket();
  followed = wantedSymbols();
  const intervalMs = followed === state.root ? LARGE_CLASS_INTERVAL_MS : INTERVAL_MS;
  const query = { symbols: followed, depth: DEPTH, interval_ms: intervalMs, away: true };
  socket = new WebSocket(location.origin.replace("http", "ws") + withQuery("/ws/feed", query));
  socket.onclose = () => lose();
  socket.onmessage = ({ data }) => {
    const message = JSON.parse(data);
    // Only a reset brings a second snapshot.
    if (message.type === "snapshot" && message.seq > 1) return connect();
    applyMessage(message);
    if (message.type === "snapshot") {
      failures = 0;
      state.live = true;
      show("live", "Live");
      emit("snapshot");
    }
    redraw();
  };
}

function closeSocket() {
  if (!socket) return;
  socket.onclose = socket.onmessage = null;
  socket.close();
  socket = null;
  breakHistory();
}

function hangUp() {
  latestAttempt += 1;
  clearTimeout(retryTimer);
  closeSocket();
  if (state.live) setTime(new Date(now()).toISOString());
  state.live = false;
}

function lose(error) {
  hangUp();
  const why = error instanceof Refusal ? ` It says ${error.message}.` : "";
  show("lost", "Lost", `Lost the venue.${why} What you see is out of date. Reconnecting…`);
  if (document.hidden) return;
  retryTimer = setTimeout(connect, RETRY_MS[Math.min(failures++, RETRY_MS.length - 1)]);
}

function show(link, words, banner = "") {
  setAttribute(byId("link"), "data-link", link);
  setText(byId("link"), words);
  setText(byId("lost"), banner);
  byId("lost").hidden = !banner;
}

function followSelection() {
  if (socket && wantedSymbols() !== followed) follow();
}

on("selection", followSelection);
on("view", followSelection);

// A quiet feed and a dead one look alike, so reading the clock is also the heartbeat. The feed
// says nothing of a reset that keeps sessions, but the run's id does.
poll({
  everyMs: 1000,
  load: () => get("/api/venue"),
  show: ({ run_id, time }) => (run_id === state.venue.run_id ? readTime(time) : connect()),
  fail: lose,
});

// A hidden tab costs the venue nothing.
document.addEventListener("visibilitychange", () => {
  if (!document.hidden) return connect();
  hangUp();
  show("paused", "Paused");
});
