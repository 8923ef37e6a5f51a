// What the panels share, and how they hear that it changed.

export const state = {
  view: "market",
  live: false,
  venue: null,
  classes: [],
  root: "",
  expiration: "",
  /** The chosen expiration by strike: {strike, call, put}, each side a symbol if it is listed. */
  chain: [],
  series: "",
};

const listeners = new EventTarget();
const painters = [];
let isDue = false;

/**
 * "venue": its description was loaded. "reset": what was shown of it is void. "snapshot": the feed
 * began again. "selection": another series was chosen. "view": another view was. "actor": the
 * ticket changed its tab or its participant.
 */
export function on(name, listener) {
  listeners.addEventListener(name, listener);
}

export function emit(name) {
  listeners.dispatchEvent(new Event(name));
  redraw();
}

/** Runs `painter` at most once a frame, while the view is one of `views`, or always with none. */
export function paint(views, painter) {
  painters.push({ views, painter });
}

export function redraw() {
  if (isDue) return;
  isDue = true;
  requestAnimationFrame(() => {
    isDue = false;
    if (!state.series) return;
    for (const { views, painter } of painters) {
      if (!views.length || views.includes(state.view)) painter();
    }
  });
}

export const chosenClass = () => state.classes.find((each) => each.root === state.root);
export const seriesCount = ({ statuses }) => Object.values(statuses).reduce((a, b) => a + b, 0);
export const chainSymbols = () => state.chain.flatMap((row) => [row.call, row.put]).filter(Boolean);

/** The underlying's midpoint, for layout only. */
export function spot(root = state.root) {
  const quote = state.classes.find((each) => each.root === root)?.underlying;
  return quote ? (Number(quote.bid) + Number(quote.ask)) / 2 : null;
}
