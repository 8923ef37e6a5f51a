// Asking first, before something that cannot be taken back.

import { byId, setText } from "./dom.js";
import { visible } from "./format.js";
import { offer, onSubmit, say } from "./forms.js";
import { on } from "./state.js";

const dialog = byId("question");
const form = byId("question-form");
let pending = null;

/** `act` runs if the user presses `button`. With `takesText`, it gets what they typed. */
export function ask({ title, text, button, act, takesText = false }) {
  pending = act;
  setText(byId("question-title"), visible(title));
  setText(byId("question-text"), visible(text));
  setText(byId("question-yes"), button);
  form.reset();
  offer(form.elements.text, takesText);
  say(form.querySelector("output"), "");
  dialog.showModal();
  // The safe answer has the focus, so a stray Enter does nothing.
  (takesText ? form.elements.text : form.querySelector("[data-dismiss]")).focus();
}

onSubmit(form, async ({ text }) => {
  await pending(text);
  dialog.close();
});

for (const button of document.querySelectorAll("[data-dismiss]")) {
  button.addEventListener("click", () => button.closest("dialog").close());
}

// After a reset the same id may name another order or trade.
on("reset", () => {
  for (const each of document.querySelectorAll("dialog[open]")) each.close();
});
