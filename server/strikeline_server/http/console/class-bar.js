// The class and expiration in view, and the buttons that run the class's day.

import { get, path, send } from "./api.js";
import { byId, setOptions, setText } from "./dom.js";
import { count, day, market, status } from "./format.js";
import { onSubmit } from "./forms.js";
import { poll } from "./polls.js";
import { chooseClass, chooseExpiration } from "./selection.js";
import { chosenClass, on, paint, state } from "./state.js";

const VIEWS = ["market", "rules"];
const [root, expiration] = ["root", "expiration"].map(byId);

root.addEventListener("change", () => chooseClass(root.value));
expiration.addEventListener("change", () => chooseExpiration(expiration.value));

on("selection", () => {
  setOptions(
    root,
    state.classes.map((each) => each.root),
  );
  setOptions(expiration, chosenClass().expirations, day);
  root.value = state.root;
  expiration.value = state.expiration;
});

async function setPhase(_, phase) {
  await send("POST", path`/api/classes/${state.root}/${phase}`);
}

onSubmit(byId("phases"), setPhase, byId("phase-result"));

poll({
  views: VIEWS,
  everyMs: 1000,
  load: () => get("/api/classes"),
  show: (classes) => (state.classes = classes),
});

paint(VIEWS, () => {
  const { underlying, statuses = {} } = chosenClass() ?? {};
  const counts = Object.entries(statuses).map(([name, n]) => `${count(n)} ${status(name).text}`);
  const quote = underlying && `Underlying ${market(underlying.bid, underlying.ask)}`;
  setText(byId("underlying"), quote);
  setText(byId("statuses"), counts.join(", "));
});
