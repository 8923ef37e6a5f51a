// The market as the feed has told it, in bounded memory.

import { noteTime, now, setTime } from "./clock.js";
import { on } from "./state.js";

const MAX_POINTS = 600; // a series
const MAX_CHARTED_SERIES = 400;
const MAX_TRADES = 2000;
const MAX_EXPOSURES = 200;

/** The latest quote message of each series followed. */
export const books = new Map();
/** By series: {at, home, nbbo} at each change of price, and {at} alone where the feed broke off. */
export const histories = new Map();
export const exposures = new Map();
export const feed = { missed: 0 };
const trades = new Map();

export function applyMessage(message) {
  if (message.type === "snapshot") return applySnapshot(message);
  if (message.time) noteTime(message.time);
  if (message.type === "quote") applyQuote(message);
  else if (message.type === "trade") addTrades([message]);
  else if (message.type === "amendment") applyAmendment(message);
  else if (message.type === "exposure") applyExposure(message);
  else if (message.type === "gap") feed.missed += message.missed;
}

function applySnapshot(message) {
  setTime(message.time);
  books.clear();
  feed.missed = 0;
  for (const book of message.books) applyQuote(book);
}

function applyQuote(book) {
  books.set(book.series, book);
  const points = histories.get(book.series);
  if (points) addPoint(points, book);
}

function addPoint(points, { time, home, nbbo }) {
  const last = points.at(-1);
  const same = (a, b) => a?.bid === b.bid && a?.ask === b.ask;
  if (same(last?.home, home) && same(last?.nbbo, nbbo)) return;
  points.push({ at: Date.parse(time), home, nbbo });
  if (points.length > MAX_POINTS) points.shift();
}

/** Starts keeping these series' quotes, and forgets those asked for longest ago. */
export function keepHistory(symbols) {
  for (const symbol of symbols) {
    const points = histories.get(symbol) ?? [];
    if (!points.length && books.has(symbol)) addPoint(points, books.get(symbol));
    histories.delete(symbol);
    histories.set(symbol, points);
  }
  trim(histories, MAX_CHARTED_SERIES);
}

/** So that a chart does not draw a level line through time that nobody watched. */
export function breakHistory() {
  for (const points of histories.values()) {
    if (points.at(-1)?.home) points.push({ at: now() });
  }
}

/** Puts the venue's samples into the stretches of a series' history that the page did not watch. */
export function addPast(symbol, samples) {
  const points = histories.get(symbol);
  if (!points || !samples.length) return;
  const past = samples.map(({ time, bid, ask, national_bid, national_ask }) => ({
    at: Date.parse(time),
    home: { bid, ask },
    nbbo: { bid: national_bid, ask: national_ask },
  }));
  const unwatched = past.filter(({ at }) => !points.findLast((point) => point.at <= at)?.home);
  const merged = [...unwatched, ...points.filter((point) => point.home)];
  histories.set(symbol, merged.sort((a, b) => a.at - b.at).slice(-MAX_POINTS));
}

function applyAmendment({ match_id, price, quantity }) {
  const trade = trades.get(match_id);
  if (!trade) return;
  const amended = quantity ? "corrected" : "busted";
  const original_quantity = trade.original_quantity ?? trade.quantity;
  trades.set(match_id, { ...trade, price, quantity, amended, original_quantity });
}

/** A routed trade printed elsewhere, so it is not on this venue's tape. */
export function addTrades(rows) {
  for (const trade of rows) {
    const isStale = trades.get(trade.match_id)?.amended && !trade.amended;
    if (trade.kind === "routed" || isStale) continue;
    trades.delete(trade.match_id);
    trades.set(trade.match_id, trade);
  }
  trim(trades, MAX_TRADES);
}

/** Newest first. */
export function tradesIn(symbols) {
  const wanted = new Set(symbols);
  const found = [...trades.values()].filter((trade) => wanted.has(trade.series));
  return found.sort((a, b) => compareIds(b.match_id, a.match_id));
}

/** The venue's ids are one prefix and then a rising number. */
export function compareIds(a, b) {
  return a.length - b.length || (a < b ? -1 : Number(a > b));
}

function applyExposure(message) {
  if (message.state === "started") noteExposure({ ...message, started: message.time });
  else if (exposures.has(message.exposure_id)) noteExposure({ ...message, ended: message.time });
}

export function noteExposure(known) {
  exposures.set(known.exposure_id, { ...exposures.get(known.exposure_id), ...known });
  trim(exposures, MAX_EXPOSURES);
}

export function msLeft(exposure) {
  if (exposure.ended || exposure.isOver) return 0;
  return Math.max(Date.parse(exposure.ends) - now(), 0);
}

function trim(map, size) {
  for (const key of map.keys()) {
    if (map.size <= size) return;
    map.delete(key);
  }
}

on("reset", () => {
  for (const each of [books, exposures, trades]) each.clear();
  for (const points of histories.values()) points.length = 0;
});
