// Choosing a class, an expiration and a series.

import { get, path, rethrowBug } from "./api.js";
import { now } from "./clock.js";
import { rootOf } from "./format.js";
import { keepHistory } from "./market.js";
import { chainSymbols, chosenClass, emit, seriesCount, spot, state } from "./state.js";

let listed = [];
let latestChoice = 0;
let loading = 0;

/** Loads a class and shows `symbol`, or else the series most like the one that was showing. */
export async function loadClass(root, symbol) {
  const choice = ++latestChoice;
  loading += 1;
  const loaded = await get(path`/api/classes/${root}/series`).finally(() => (loading -= 1));
  if (choice !== latestChoice) return;
  listed = loaded;
  state.root = root;
  const named = listed.find((each) => each.series === (symbol ?? state.series));
  const today = new Date(now()).toISOString().slice(0, 10);
  const kept =
    listed.find((each) => each.expiration === state.expiration) ??
    listed.find((each) => each.expiration >= today) ??
    listed.at(-1);
  const chain = listed.filter((each) => each.expiration === kept.expiration);
  const middle = spot() ?? chain[chain.length >> 1].strike;
  show(named ?? nearest(kept.expiration, middle, "call"));
}

export function chooseClass(root, symbol) {
  // If the venue is lost, the banner says so.
  return loadClass(root, symbol).catch(rethrowBug);
}

/** Takes in series that have been listed since the class was loaded. */
export function noteListings() {
  const known = chosenClass();
  if (known && !loading && seriesCount(known) !== listed.length) chooseClass(state.root);
}

export async function chooseSeries(symbol) {
  const series = listed.find((each) => each.series === symbol);
  if (series) show(series);
  else if (state.classes.some(({ root }) => root === rootOf(symbol))) {
    await chooseClass(rootOf(symbol), symbol);
  }
}

export function chooseExpiration(expiration) {
  const { strike, type } = listed.find((each) => each.series === state.series);
  if (listed.some((each) => each.expiration === expiration))
    show(nearest(expiration, strike, type));
}

function nearest(expiration, strike, type) {
  const distance = (each) => Math.abs(each.strike - strike) + (each.type === type ? 0 : 1e-4);
  return listed
    .filter((each) => each.expiration === expiration)
    .reduce((best, each) => (distance(each) < distance(best) ? each : best));
}

function show({ series, expiration }) {
  const rows = new Map();
  for (const each of listed.filter((other) => other.expiration === expiration)) {
    const row = rows.get(each.strike) ?? { strike: each.strike };
    rows.set(each.strike, { ...row, [each.type]: each.series });
  }
  Object.assign(state, { series, expiration, chain: [...rows.values()] });
  keepHistory([...chainSymbols(), series]);
  emit("selection");
}
