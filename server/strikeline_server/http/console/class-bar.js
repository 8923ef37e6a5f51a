// The class and expiration in view, and the buttons that run the class's day.

import { get, path, send } from "./api.js";
import { ask } from "./ask.js";
import { byId, setOptions, setText } from "./dom.js";
import { count, day, market, status } from "./format.js";
import { onSubmit } from "./forms.js";
import { poll } from "./polls.js";
import { chooseClass, chooseExpiration, noteListings } from "./selection.js";
import { chosenClass, on, paint, state } from "./state.js";

const VIEWS = ["market", "rules"];
const [root, expiration] = ["root", "expiration"].map(byId);

root.addEventListener("change", () => chooseClass(root.value));
expiration.addEventListener("change", () => chooseExpiration(expiration.value));

function offerChoices() {
  const roots = state.classes.map((each) => each.root);
  setOptions(root, roots);
  setOptions(expiration, chosenClass()?.expirations ?? [], day);
}

on("selection", () => {
  offerChoices();
  root.value = state.root;
  expiration.value = state.expiration;
});

async function setPhase(_, phase) {
  const route = path`/api/classes/${state.root}/${phase}`;
  if (phase !== "close") return send("POST", route).then(() => "");
  ask({
    title: `Close ${state.root}?`,
    text: "This ends the class's day. Every participant's Day orders and quotes in it expire.",
    button: "Close the class",
    act: () => send("POST", route),
  });
}

onSubmit(byId("phases"), setPhase, byId("phase-result"));

poll({
  views: VIEWS,
  everyMs: 1000,
  load: () => get("/api/classes"),
  show(classes) {
    state.classes = classes;
    offerChoices();
    noteListings();
  },
});

paint(VIEWS, () => {
  const { underlying, statuses = {} } = chosenClass() ?? {};
  const counts = Object.entries(statuses).map(([name, n]) => `${count(n)} ${status(name).text}`);
  const quote = underlying && `Underlying ${market(underlying.bid, underlying.ask)}`;
  setText(byId("underlying"), quote);
  setText(byId("statuses"), counts.join(", "));
});
