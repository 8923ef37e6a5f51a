// Sending a form, and saying next to it what came of that.

import { NoAnswer, Refusal, rethrowBug } from "./api.js";
import { setAttribute, setText } from "./dom.js";
import { visible } from "./format.js";
import { refresh } from "./polls.js";
import { on } from "./state.js";

/** `act` gets the fields, with blank ones left out, and the button's value; it gives the result. */
export function onSubmit(form, act, output = form.querySelector("output")) {
  on("reset", () => say(output, ""));
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    // Disabling the button would also stop a second send, but would take the focus off it.
    if (form.getAttribute("aria-busy")) return;
    form.setAttribute("aria-busy", "true");
    say(output, "");
    const fields = [...new FormData(form)].filter(([, value]) => value.trim());
    const given = Object.fromEntries(fields.map(([name, value]) => [name, value.trim()]));
    try {
      say(output, (await act(given, event.submitter?.value)) ?? "");
    } catch (error) {
      rethrowBug(error);
      const doubt = error instanceof NoAnswer ? " It may or may not have acted." : "";
      say(output, error.message + doubt, true);
    } finally {
      form.removeAttribute("aria-busy");
      refresh();
    }
  });
}

export function say(output, text, isRefusal = false) {
  setAttribute(output, "data-refused", isRefusal ? "" : null);
  setText(output, visible(text));
  if (text) output.scrollIntoView({ block: "nearest" });
}

// These two check only the form of a number. The venue knows the limits, and gives the reason.

export function whole(text, name) {
  if (/^-?(\d{1,12}|\d{1,3}(,\d{3}){1,3})$/.test(text ?? "")) {
    return Number(text.replaceAll(",", ""));
  }
  throw new Refusal("INVALID_REQUEST", `${name} must be a whole number`);
}

export function decimal(text, name) {
  if (text === undefined || /^-?(\d+\.?\d*|\.\d+)$/.test(text)) return text;
  throw new Refusal("INVALID_REQUEST", `${name} must be a number such as 1.25`);
}
