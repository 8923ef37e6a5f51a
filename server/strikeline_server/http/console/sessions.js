// The FIX sessions, logged on or not.

import { get } from "./api.js";
import { byId, setOptions, setText } from "./dom.js";
import { clockTime, count, portName, words } from "./format.js";
import { poll } from "./polls.js";
import { chooseSession, faultsText, SESSION_ACTIONS } from "./session-actions.js";
import { on, state } from "./state.js";
import { table } from "./table.js";

function remarks({ faults, peer, logged_on, heartbeat_s, subscriptions, last_close }) {
  if (faultsText(faults)) return { text: `Faults: ${faultsText(faults)}`, tone: "warn" };
  if (!peer) return { text: last_close, tone: "faint" };
  const subscribed = subscriptions ? `, ${count(subscriptions)} subscribed` : "";
  const since = clockTime(logged_on);
  return { text: `${peer} since ${since}, 108=${heartbeat_s}${subscribed}`, tone: "faint" };
}

function standing(session) {
  if (session.state === "active") return { text: "logged on", tone: "good" };
  return { text: words(session.state), tone: "faint" };
}

const showSessions = table(byId("sessions"), {
  key: (session) => `${session.port} ${session.comp_id}`,
  empty: "Nobody has logged on yet.",
  browse: true,
  open: chooseSession,
  actions: SESSION_ACTIONS,
  columns: [
    ["CompID", 104, (session) => session.comp_id],
    ["Port", 54, (session) => portName(session.port), "faint"],
    ["Dialect", 58, (session) => session.dialect, "faint"],
    ["Role", 98, (session) => session.role, "faint roomy"],
    ["State", 74, standing],
    ["Next in", 56, (session) => count(session.next_in), "number"],
    ["Next out", 62, (session) => count(session.next_out), "number"],
    ["Connection, or why it closed", 0, remarks, "wrap"],
  ],
});

const loadSessions = () => get("/api/sessions");

function suggestNames(sessions) {
  const names = [...state.venue.participants, ...sessions].map((each) => each.comp_id);
  setOptions(byId("known"), [...new Set(names)], () => "");
}

poll({ views: ["sessions"], everyMs: 1000, load: loadSessions, show: showSessions });
poll({ everyMs: 0, load: loadSessions, show: suggestNames });

on("venue", () => {
  const { comp_id, ports, open_access } = state.venue;
  const who = open_access ? "any CompID" : "listed CompIDs only";
  const where = `orders on port ${ports.fix}, feed on ${ports.feed}`;
  setText(byId("logon-hint"), `FIX 4.4 or 4.2 to ${comp_id}: ${where}; ${who}`);
});
