// An order's explanation: each step that happened to it, with the rule behind it.

import { get, path, send } from "./api.js";
import { byId, setText } from "./dom.js";
import { timeOfDay, visible } from "./format.js";
import { onSubmit, say } from "./forms.js";
import { amend, cancelAsOperator } from "./order-actions.js";
import { orderSummary } from "./order-text.js";
import { poll } from "./polls.js";
import { table } from "./table.js";

const dialog = byId("explanation");
const form = byId("cancel-form");
let named = null;
let shown = null;
let isOver = false;

const route = () => path`/api/orders/${named.participant}/${named.clOrdId}`;

const showSteps = table(byId("steps"), {
  key: (_, at) => at,
  columns: [
    ["Time", 108, (step) => timeOfDay(step.time), "faint"],
    ["What happened", 0, (step) => step.text, "wrap"],
    ["Rule", 210, (step) => step.rule, "wrap faint"],
  ],
});

function show({ order, steps = [], summary = "", note = "" }) {
  setText(byId("explanation-order"), order ? orderSummary(order) : summary);
  setText(byId("explanation-note"), visible(note));
  byId("explanation-note").hidden = !note;
  showSteps(steps);
  shown = order;
  if (!order?.leaves && form.contains(document.activeElement))
    dialog.querySelector("button").focus();
  for (const button of form.querySelectorAll("button")) button.hidden = !order?.leaves;
}

const reload = poll({
  everyMs: 1000,
  when: () => dialog.open && !isOver,
  load: () => get(route()),
  show({ order, steps, complete }) {
    isOver = !order?.leaves;
    const note = complete ? "" : "Its earliest steps are no longer in the venue's memory.";
    show({ order, steps, note, summary: "The venue holds no order under this id." });
  },
  fail: (error) => show({ note: error.message }),
});

export function explain(participant, clOrdId) {
  named = { participant, clOrdId };
  isOver = false;
  setText(byId("explanation-title"), visible(`Order ${clOrdId} of ${participant}`));
  say(form.querySelector("output"), "");
  show({});
  dialog.showModal();
  reload();
}

onSubmit(form, async () => {
  await send("DELETE", route());
  return "Cancelled.";
});

byId("explanation-amend").addEventListener("click", () => amend(shown));
byId("explanation-operator").addEventListener("click", () => cancelAsOperator(shown));
