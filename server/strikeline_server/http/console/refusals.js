// Refused logons with their causes and cures, and word of new ones in every view.

import { get } from "./api.js";
import { decode } from "./decoder.js";
import { byId, setText } from "./dom.js";
import { clockTime, count, portName, visible } from "./format.js";
import { poll } from "./polls.js";
import { chooseSession } from "./session-actions.js";
import { on, paint, state } from "./state.js";
import { table } from "./table.js";
import { showView } from "./views.js";

const LOOP = "SEQUENCE_MISMATCH";
let refusals = [];
let seenUpTo = "";

/** The venue's reason gives the cure in a sentence of its own, or after a semicolon. */
function causeAndCure(reason) {
  const [, cause = reason, cure = ""] =
    /^(.*?)\. To cure it, (.*)$/s.exec(reason) ?? /^(.*?); (.*)$/s.exec(reason) ?? [];
  return { cause, cure };
}

/** Newest first. An engine that retries makes one row, though its numbers go up each time. */
function grouped(all) {
  const rows = new Map();
  for (const each of all.toReversed()) {
    const key = JSON.stringify([each.comp_id, each.port, each.reason.replaceAll(/\d+/g, "")]);
    if (rows.has(key)) rows.get(key).tries += 1;
    else rows.set(key, { ...each, ...causeAndCure(each.reason), key, tries: 1 });
  }
  return [...rows.values()];
}

/** A client that never got a session has only its Logon to say what it speaks. */
function dialectOf(message) {
  if (!message.startsWith("8=FIX.4.2|")) return "fix44";
  return /\|56=(PHLX|ISE)\|/.test(message) ? "nasdaq" : "fix42";
}

const showRefused = table(byId("refused"), {
  key: (refusal) => refusal.key,
  empty: "No logon has been refused.",
  browse: true,
  open(refusal) {
    const message = refusal.message ?? "";
    const parts = message.split("|").filter(Boolean);
    const fields = parts.map((part) => /^([^=]*)=?(.*)$/s.exec(part).slice(1));
    decode({ message, fields, dialect: dialectOf(message) });
    if (refusal.comp_id) chooseSession(refusal);
  },
  columns: [
    ["Latest", 70, (refusal) => clockTime(refusal.time), "faint"],
    ["CompID", 96, (refusal) => refusal.comp_id, "wrap"],
    ["Port", 54, (refusal) => portName(refusal.port), "faint"],
    ["From", 116, (refusal) => refusal.peer, "faint roomy"],
    ["Tries", 44, (refusal) => count(refusal.tries), "number"],
    ["Cause", 0, (refusal) => refusal.cause, "wrap bad"],
    ["Cure", 0, (refusal) => refusal.cure, "wrap"],
  ],
});

const following = { load: () => get("/api/refused-logons"), show: (all) => (refusals = all) };
poll({ ...following, views: ["sessions"], everyMs: 1000 });
poll({ ...following, everyMs: 3000, when: () => state.view !== "sessions" });

paint([], () => {
  if (state.view === "sessions") {
    showRefused(grouped(refusals));
    seenUpTo = refusals.at(-1)?.time ?? seenUpTo;
  }
  const unseen = refusals.filter(({ time }) => time > seenUpTo);
  const loop = unseen.findLast(({ reason }) => reason.startsWith(LOOP));
  setText(byId("refused-count"), unseen.length ? count(unseen.length) : "");
  const words =
    "has kept sequence numbers that the venue lost. It will retry until they meet, and then resend its old orders.";
  setText(byId("loop-text"), loop && visible(`${loop.comp_id} ${words}`));
  byId("loop").hidden = !loop;
});

byId("loop-cure").addEventListener("click", () => showView("sessions"));
on("reset", () => (refusals = []));
