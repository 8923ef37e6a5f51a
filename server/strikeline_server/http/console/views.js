// Which view is showing. The address holds it and the series, so a reload or a link comes back.

import { setAttribute } from "./dom.js";
import { chooseSeries } from "./selection.js";
import { emit, on, state } from "./state.js";

const buttons = [...document.querySelectorAll("nav button")];
export const VIEWS = buttons.map((button) => button.dataset.view);

export function showView(view) {
  state.view = document.body.dataset.view = view;
  for (const button of buttons) {
    setAttribute(button, "aria-current", button.dataset.view === view ? "page" : null);
  }
  for (const panel of document.querySelectorAll("[data-in]")) {
    panel.hidden = !panel.dataset.in.split(" ").includes(view);
  }
  emit("view");
}

/** Shows the address's view, and gives its series. */
export function readAddress() {
  const [view, symbol = ""] = location.hash.slice(1).split("/");
  showView(VIEWS.includes(view) ? view : VIEWS[0]);
  return symbol;
}

function writeAddress() {
  if (state.series) history.replaceState(null, "", `#${state.view}/${state.series}`);
}

for (const button of buttons) button.addEventListener("click", () => showView(button.dataset.view));
addEventListener("hashchange", () => chooseSeries(readAddress()));
on("view", writeAddress);
on("selection", writeAddress);
