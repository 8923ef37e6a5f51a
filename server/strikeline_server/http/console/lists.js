// The two panels of lists: one's own under the chain, and everyone's in the Orders view.

import { byId, setText } from "./dom.js";
import { visible } from "./format.js";
import { attempt, say } from "./forms.js";
import { EVERY_MS } from "./own.js";
import { poll } from "./polls.js";
import { on, paint, state } from "./state.js";
import { tabs } from "./tabs.js";
import { actor, maker } from "./ticket.js";

const RESULT_MS = 6000;
const reloads = [];
const reloadAll = () => reloads.forEach((reload) => reload());
const filter = byId("order-filter");
const result = byId("row-result");
let resultTimer;

export const ownTabs = tabs(byId("own-tabs"), reloadAll);
export const allTabs = tabs(byId("all-tabs"), reloadAll);
/** The participant that the Orders view is narrowed to, or blank for everyone. */
export const filtered = () => filter.elements.participant.value.trim();

function follow(view, list, name, options) {
  const when = () => list.current === name;
  reloads.push(poll({ views: [view], everyMs: EVERY_MS, when, ...options }));
}

// These two poll while the tab of that name is in sight.
export const followOwn = (name, options) => follow("market", ownTabs, name, options);
export const followAll = (name, options) => follow("orders", allTabs, name, options);

/** For an action that has no form of its own. What came of it shows for a while at the foot. */
export async function announce(act) {
  clearTimeout(resultTimer);
  await attempt(result, act);
  clearTimeout(resultTimer);
  resultTimer = setTimeout(() => say(result, ""), RESULT_MS);
}

paint(["market", "orders"], () => {
  const { current } = state.view === "market" ? ownTabs : allTabs;
  for (const each of document.querySelectorAll("[data-with]")) {
    each.hidden = !each.dataset.with.split(" ").includes(current);
  }
  setText(byId("own-name"), visible(ownTabs.current === "quotes" ? maker() : actor()));
});

filter.addEventListener("input", reloadAll);
filter.addEventListener("submit", (event) => event.preventDefault());
byId("own-open").addEventListener("change", reloadAll);
on("actor", reloadAll);
