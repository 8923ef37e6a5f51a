// An order's explanation: each step that happened to it, with the rule behind it.

import { get, path, send } from "./api.js";
import { byId, setText } from "./dom.js";
import { orderSummary, timeOfDay, visible } from "./format.js";
import { onSubmit, say } from "./forms.js";
import { poll } from "./polls.js";
import { on } from "./state.js";
import { table } from "./table.js";

const dialog = byId("explanation");
const form = byId("cancel-form");
const cancel = form.querySelector("button");
let named = null;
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
  if (!order?.leaves && document.activeElement === cancel) dialog.querySelector("button").focus();
  cancel.hidden = !order?.leaves;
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

// After a reset the same id may name another order.
on("reset", () => dialog.close());
