// The chosen series' quote as steps through market time, with its trades.

import { get, path } from "./api.js";
import { now } from "./clock.js";
import { byId, setAttribute, setText, svgElement } from "./dom.js";
import { count, market, seriesName, TRADE_MARKS } from "./format.js";
import { addPast, books, histories, tradesIn } from "./market.js";
import { poll } from "./polls.js";
import { on, paint, redraw, state } from "./state.js";

const MIN_SPAN_MS = 30_000;
const MAX_SPAN_MS = 300_000;
const MAX_MARKS = 200;
const MARGIN = { top: 12, right: 56, bottom: 22, left: 10 };
const TIME_STEPS_MS = [10_000, 15_000, 30_000, 60_000, 120_000, 300_000];
const chart = byId("chart");
let drawn = "";

/** Each point's quote with the time that it gave way to the next. */
function spansOf(points, start, end) {
  return points
    .map((point, at) => ({
      ...point,
      from: Math.max(point.at, start),
      to: points[at + 1]?.at ?? end,
    }))
    .filter((span) => span.home && span.to >= start);
}

/** Round prices that enclose these with some air, no finer than a cent. */
function priceTicks(prices, height) {
  const [low, high] = [Math.min(...prices), Math.max(...prices)];
  const rough = Math.max((high - low) / Math.max(height / 28, 2), 0.01);
  const unit = 10 ** Math.floor(Math.log10(rough));
  const step = [1, 2, 5, 10].map((n) => n * unit).find((each) => each >= rough - 1e-9);
  const first = Math.max(Math.floor(low / step - 0.2), 0);
  const length = Math.ceil(high / step + 0.2) - first + 1;
  return Array.from({ length }, (_, at) => (first + at) * step);
}

function axes(ticks, start, end, { x, y, right, bottom }) {
  const parts = ticks.flatMap((price) => [
    svgElement("path", { class: "grid", d: `M${MARGIN.left} ${y(price)}H${right}` }),
    svgElement("text", { x: right + 10, y: y(price) + 4 }, price.toFixed(2)),
  ]);
  const step = TIME_STEPS_MS.find((ms) => x(start + ms) - x(start) > 70) ?? MAX_SPAN_MS;
  for (let at = Math.ceil(start / step) * step; at <= end; at += step) {
    if (x(at) < 28) continue;
    const label = new Date(at).toISOString().slice(11, 19);
    parts.push(
      svgElement("path", { class: "grid", d: `M${x(at)} ${MARGIN.top}V${bottom}` }),
      svgElement("text", { x: x(at), y: bottom + 15, "text-anchor": "middle" }, label),
    );
  }
  return parts;
}

function steps(spans, name, { x, y }) {
  const d = spans.map(({ home, from, to }, at) => {
    if (!home[name]) return "";
    const joins = spans[at - 1]?.home[name] && spans[at - 1].to === from;
    // The latest quote gets a stub, or on a standing clock it would have no length.
    const until = x(to) + (at === spans.length - 1 ? 5 : 0);
    return `${joins ? "L" : "M"}${x(from)} ${y(home[name])}H${until}`;
  });
  return svgElement("path", { class: name, d: d.join("") });
}

function band(spans, { x, y }) {
  const d = spans
    .filter(({ nbbo }) => nbbo.bid && nbbo.ask)
    .map(({ nbbo, from, to }) => `M${x(from)} ${y(nbbo.bid)}H${x(to)}V${y(nbbo.ask)}H${x(from)}Z`);
  return svgElement("path", { class: "nbbo", d: d.join("") });
}

function mark({ time, price, quantity, kind }, { x, y }) {
  const { text = kind, tone = "" } = TRADE_MARKS[kind] ?? {};
  const r = 3 + Math.min(Math.log10(quantity), 3);
  return svgElement(
    "circle",
    { class: `trade ${tone}`, cx: x(Date.parse(time)), cy: y(price), r },
    svgElement("title", {}, `${count(quantity)} at ${price} ${text}`.trim()),
  );
}

function draw(points, allTrades, end, width, height) {
  const recent = allTrades.filter(({ time }) => Date.parse(time) >= end - MAX_SPAN_MS);
  const first = Math.min(points[0]?.at ?? end, ...recent.map(({ time }) => Date.parse(time)));
  const start = end - Math.min(Math.max((end - first) * 1.02, MIN_SPAN_MS), MAX_SPAN_MS);
  const spans = spansOf(points, start, end);
  const quoted = spans.flatMap(({ home, nbbo }) => [home.bid, home.ask, nbbo.bid, nbbo.ask]);
  const prices = [...quoted, ...recent.map(({ price }) => price)].filter(Boolean).map(Number);
  if (!prices.length) {
    const middle = { x: width / 2, y: height / 2, "text-anchor": "middle" };
    return [svgElement("text", middle, "No quotes or trades to chart yet.")];
  }
  const ticks = priceTicks(prices, height);
  const [right, bottom] = [width - MARGIN.right, height - MARGIN.bottom];
  const scale = {
    right,
    bottom,
    x: (at) => MARGIN.left + ((at - start) / (end - start)) * (right - MARGIN.left),
    y: (price) => bottom - ((price - ticks[0]) / (ticks.at(-1) - ticks[0])) * (bottom - MARGIN.top),
  };
  return [
    ...axes(ticks, start, end, scale),
    band(spans, scale),
    steps(spans, "bid", scale),
    steps(spans, "ask", scale),
    ...recent.map((trade) => mark(trade, scale)),
  ];
}

paint(["market"], () => {
  const [name, home] = [seriesName(state.series), books.get(state.series)?.home];
  setText(byId("series-name"), name);
  setAttribute(chart, "aria-label", `Chart of ${name}, now ${market(home?.bid, home?.ask)}`);

  const points = histories.get(state.series) ?? [];
  const trades = tradesIn([state.series])
    .filter((trade) => trade.quantity)
    .slice(0, MAX_MARKS);
  const { clientWidth: width, clientHeight: height } = byId("chart-box");
  const second = Math.floor(now() / 1000);
  const shows = JSON.stringify([
    name,
    points.at(-1),
    points.length,
    trades.map(({ price, quantity }) => `${quantity}@${price}`),
    second,
    width,
    height,
  ]);
  if (shows !== drawn) chart.replaceChildren(...draw(points, trades, now(), width, height));
  drawn = shows;
});

const loadPast = poll({
  views: ["market"],
  everyMs: 0,
  async load() {
    const { series } = state;
    return { series, samples: await get(path`/api/books/${series}/history`) };
  },
  show: ({ series, samples }) => addPast(series, samples),
});
on("selection", loadPast);

new ResizeObserver(redraw).observe(byId("chart-box"));
