// FIX sessions, refused logons, and faults on demand.

import { get, path, send, withQuery } from "./api.js";
import { decode } from "./decoder.js";
import { byId, setOptions, setText } from "./dom.js";
import { count, timeOfDay, words } from "./format.js";
import { onSubmit, whole } from "./forms.js";
import { poll } from "./polls.js";
import { on, state } from "./state.js";
import { newestFirst, table } from "./table.js";

const views = ["sessions"];
const SWITCHES = ["stop_heartbeats", "disconnect"];
const COUNTS = ["drop", "duplicate", "garble", "reject", "hold", "held"];
const form = byId("fault-form");

const portName = (port) => (port === "feed" ? "feed" : "orders");

function faultsText({ delay_ms, stop_heartbeats, ...counts }) {
  const counted = Object.entries(counts).map(
    ([name, n]) => COUNTS.includes(name) && n && `${name} ${count(n)}`,
  );
  const lasting = [delay_ms && `delay ${count(delay_ms)} ms`, stop_heartbeats && "no heartbeats"];
  return [...counted, ...lasting].filter(Boolean).join(", ");
}

function remarks({ faults, peer, logged_on, heartbeat_s, subscriptions, last_close }) {
  if (faultsText(faults)) return { text: `Faults: ${faultsText(faults)}`, tone: "warn" };
  if (!peer) return { text: last_close, tone: "faint" };
  const subscribed = subscriptions ? `, ${count(subscriptions)} subscribed` : "";
  const since = timeOfDay(logged_on).slice(0, 8);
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
  open(session) {
    form.elements.session.value = session.comp_id;
    form.elements.port.value = session.port;
  },
  columns: [
    ["CompID", 124, (session) => session.comp_id],
    ["Port", 56, (session) => portName(session.port), "faint"],
    ["Dialect", 62, (session) => session.dialect, "faint"],
    ["Role", 98, (session) => session.role, "faint"],
    ["State", 80, standing],
    ["Next in", 70, (session) => count(session.next_in), "number"],
    ["Next out", 70, (session) => count(session.next_out), "number"],
    ["Connection, or why it closed", 0, remarks, "wrap"],
  ],
});

const showRefused = table(byId("refused"), {
  key: (refusal) => refusal.key,
  empty: "No logon has been refused.",
  browse: true,
  open({ message }) {
    const parts = (message ?? "").split("|").filter(Boolean);
    decode({ message, fields: parts.map((part) => /^([^=]*)=?(.*)$/s.exec(part).slice(1)) });
  },
  columns: [
    ["Time", 102, (refusal) => timeOfDay(refusal.time), "faint"],
    ["CompID", 130, (refusal) => refusal.comp_id],
    ["Port", 56, (refusal) => portName(refusal.port), "faint"],
    ["From", 124, (refusal) => refusal.peer, "faint"],
    ["Reason", 0, (refusal) => refusal.reason, "wrap bad"],
  ],
});

const loadSessions = () => get("/api/sessions");

function suggestNames(sessions) {
  const names = [...state.venue.participants, ...sessions].map((each) => each.comp_id);
  setOptions(byId("known"), [...new Set(names)], () => "");
}

poll({ views, everyMs: 1000, load: loadSessions, show: showSessions });
poll({ everyMs: 0, load: loadSessions, show: suggestNames });
poll({
  views,
  everyMs: 1000,
  load: () => get("/api/refused-logons"),
  show: (refusals) => showRefused(newestFirst(refusals)),
});

on("venue", () => {
  const { comp_id, ports, open_access } = state.venue;
  const who = open_access ? "any CompID" : "listed CompIDs only";
  const where = `orders on port ${ports.fix}, feed on ${ports.feed}`;
  setText(byId("logon-hint"), `FIX 4.4 or 4.2 to ${comp_id}: ${where}; ${who}`);
});

form.elements.fault.addEventListener("change", ({ target }) => {
  form.elements.amount.disabled = SWITCHES.includes(target.value);
  setText(byId("fault-unit"), target.value === "delay_ms" ? "Milliseconds" : "How many");
});

onSubmit(form, async ({ session, port, fault, amount }, button) => {
  const route = withQuery(path`/api/sessions/${session}/faults`, { port });
  if (button === "clear") {
    await send("DELETE", route);
    return `${session} has no faults.`;
  }
  const value = SWITCHES.includes(fault) || whole(amount, "the amount");
  const { faults } = await send("POST", route, { [fault]: value });
  if (fault === "disconnect") return `${session} was disconnected.`;
  return `${session}: ${faultsText(faults) || "no faults"}.`;
});
