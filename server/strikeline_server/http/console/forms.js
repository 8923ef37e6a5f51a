// Sending a form, and saying next to it what came of that.

import { NoAnswer, Refusal, rethrowBug } from "./api.js";
import { setAttribute, setText } from "./dom.js";
import { visible } from "./format.js";
import { refresh } from "./polls.js";
import { on, redraw } from "./state.js";

/**
 * `act` gets the fields, with blank ones left out, and the button's value; it gives the result.
 * A form with `data-once` is spent once it may have acted, and sends nothing until it is changed.
 */
export function onSubmit(form, act, output = form.querySelector("output")) {
  on("reset", () => say(output, ""));
  form.addEventListener("input", () => rearm(form));
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    // Disabling the button would also stop a second send, but would take the focus off it.
    if (form.getAttribute("aria-busy") || isSpent(form)) return;
    form.setAttribute("aria-busy", "true");
    form.toggleAttribute("data-spent", form.hasAttribute("data-once"));
    try {
      const error = await attempt(output, () => act(fieldsOf(form), event.submitter?.value));
      if (error instanceof Refusal) rearm(form);
    } finally {
      form.removeAttribute("aria-busy");
      redraw();
    }
  });
}

export const isSpent = (form) => form.hasAttribute("data-spent");

export function rearm(form) {
  form.removeAttribute("data-spent");
  redraw();
}

export function fieldsOf(form) {
  const fields = [...new FormData(form)].map(([name, value]) => [name, value.trim()]);
  return Object.fromEntries(fields.filter(([, value]) => value));
}

/** Says in `output` what came of `act`. Gives its refusal, or the lack of an answer. */
export async function attempt(output, act) {
  say(output, "");
  try {
    say(output, (await act()) ?? "");
    return null;
  } catch (error) {
    rethrowBug(error);
    const doubt = error instanceof NoAnswer ? " It may or may not have acted." : "";
    say(output, error.message + doubt, true);
    return error;
  } finally {
    refresh();
  }
}

export function say(output, text, isRefusal = false) {
  setAttribute(output, "data-refused", isRefusal ? "" : null);
  setText(output, visible(text));
  if (text) output.scrollIntoView({ block: "nearest" });
}

/** A field that is put away is not sent either. */
export function offer(field, isWanted) {
  if (field.disabled === isWanted) field.disabled = !isWanted;
  field.closest("label").hidden = !isWanted;
}

// These check only the form of a value. The venue knows the limits, and gives the reason.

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

/** A blank limit must never go as a market order. */
export function limit(text) {
  if (text !== undefined) return decimal(text, "the price");
  throw new Refusal("INVALID_REQUEST", "a limit order needs a price");
}

/** A spread's price, signed for a buyer of its legs. `way` is pay or receive. */
export function netPrice(way, text) {
  if (limit(text).startsWith("-")) {
    throw new Refusal("INVALID_REQUEST", "give the price with no sign, and choose Pay or Receive");
  }
  return way === "pay" ? text : `-${text}`;
}

/** A date, or a date and a time in UTC, as the key of a request that says so. */
export function expiry(text) {
  if (text === undefined) return {};
  const [, date, minute, second = ":00"] =
    /^(\d{4}-\d\d-\d\d)(?:[ T](\d\d:\d\d)(:\d\d(?:\.\d+)?)?Z?)?$/.exec(text) ?? [];
  if (date) return minute ? { expire_time: `${date}T${minute}${second}Z` } : { expire_date: date };
  throw new Refusal("INVALID_REQUEST", "write the expiry as 2030-01-18 or 2030-01-18 15:30");
}

/** For a hint that follows the typing: the number so far, or else null. */
export function typed(text = "") {
  const number = Number(text.replaceAll(/,(?=\d{3}(,|$))/g, ""));
  return text && Number.isFinite(number) && number >= 0 ? number : null;
}
