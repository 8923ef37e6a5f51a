// What can be done to a FIX session: faults, holding and releasing its requests, and its numbers.

import { path, send, withQuery } from "./api.js";
import { byId, setText } from "./dom.js";
import { count } from "./format.js";
import { attempt, offer, onSubmit, whole } from "./forms.js";

const SWITCHES = ["stop_heartbeats", "disconnect"];
const COUNTS = ["drop", "duplicate", "garble", "reject", "hold"];
const form = byId("fault-form");
const output = form.querySelector("output");
const routeOf = (session, part, port) =>
  withQuery(path`/api/sessions/${session}/${part}`, { port });

export function chooseSession({ comp_id, port }) {
  form.elements.session.value = comp_id;
  form.elements.port.value = port;
}

export function faultsText({ delay_ms, stop_heartbeats, reject_on, held, ...counts }) {
  const counted = COUNTS.filter((name) => counts[name]).map((name) => {
    const kind = name === "reject" && reject_on !== "order" ? ` ${reject_on}` : "";
    return `${name} ${count(counts[name])}${kind}`;
  });
  const lasting = [delay_ms && `delay ${count(delay_ms)} ms`, stop_heartbeats && "no heartbeats"];
  return [...counted, ...lasting, held && `${count(held)} held`].filter(Boolean).join(", ");
}

async function inject(session, port, wanted) {
  const { faults } = await send("POST", routeOf(session, "faults", port), wanted);
  if (wanted.disconnect) return `${session} was disconnected.`;
  return `${session}: ${faultsText(faults) || "no faults"}.`;
}

async function release({ comp_id: session }) {
  await send("POST", routeOf(session, "release"));
  return `The held requests of ${session} were applied.`;
}

/** The result shows in the form, so the form names that session too. */
const fromRow = (act) => (session) => {
  chooseSession(session);
  return attempt(output, () => act(session));
};

export const SESSION_ACTIONS = [
  {
    label: "Hold",
    keys: ["h"],
    when: ({ port, role }) =>
      port === "fix" && ["order-entry", "market-maker", "guest"].includes(role),
    act: fromRow(({ comp_id, faults }) => inject(comp_id, "fix", { hold: faults.hold + 1 })),
  },
  {
    label: "Release",
    keys: ["r"],
    when: ({ faults }) => faults.held > 0,
    act: fromRow(release),
  },
];

function offerFields() {
  const { fault, amount, reject_text } = form.elements;
  amount.disabled = SWITCHES.includes(fault.value);
  offer(reject_text, fault.value.startsWith("reject"));
  setText(byId("fault-unit"), fault.value === "delay_ms" ? "Milliseconds" : "How many");
}

onSubmit(form, async ({ session, port, fault, amount, reject_text }, button) => {
  if (button === "clear") {
    await send("DELETE", routeOf(session, "faults", port));
    return `${session} has no faults.`;
  }
  const [name, reject_on] = fault.split(" ");
  const value = SWITCHES.includes(name) || whole(amount, "the amount");
  return inject(session, port, { [name]: value, reject_on, reject_text });
});

onSubmit(byId("sequence-form"), async ({ next_in, next_out }) => {
  const { session, port } = form.elements;
  if (!session.reportValidity()) return "";
  const set = await send("PUT", routeOf(session.value.trim(), "sequence", port.value), {
    next_in: next_in && whole(next_in, "the next number in"),
    next_out: next_out && whole(next_out, "the next number out"),
  });
  return `${set.comp_id} is to send ${count(set.next_in)}, and will get ${count(set.next_out)}.`;
});

form.elements.fault.addEventListener("change", offerFields);
offerFields();
