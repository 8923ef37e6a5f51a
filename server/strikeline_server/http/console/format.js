// How values read. Prices stay the decimal strings that the venue sent.

const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
const COUNT = new Intl.NumberFormat("en-US");
const SHORT_COUNT = new Intl.NumberFormat("en-US", { notation: "compact" });
const DOLLARS = new Intl.NumberFormat("en-US", { style: "currency", currency: "USD" });
const SHARES_A_CONTRACT = 100;
const STATUS_TONES = { open: "faint", halted: "bad", closed: "faint" };

export const NONE = "–";
export const count = (number) => COUNT.format(number);
export const shortCount = (number) => (number < 1e4 ? COUNT : SHORT_COUNT).format(number);
export const timeOfDay = (time) => time.slice(11, 23);
export const clockTime = (time) => time?.slice(11, 19) ?? "";
/** For a price that the page has worked out. */
export const cents = (number) => number.toFixed(2).replace("-0.00", "0.00");
export const dollars = (price, contracts) => DOLLARS.format(price * contracts * SHARES_A_CONTRACT);
export const quoted = (price, size) => (price ? `${price} (${count(size)})` : NONE);
export const portName = (port) => (port === "feed" ? "feed" : "orders");
export const words = (name) => name.replaceAll(/[-_]/g, " ");
export const market = (bid, ask) => `${bid ?? NONE} x ${ask ?? NONE}`;
export const side = (name) => ({ text: name === "buy" ? "Buy" : "Sell", tone: name });
export const rootOf = (symbol) => symbol.slice(0, -15);

export function status(name) {
  return { text: name === "preopen" ? "pre-open" : name, tone: STATUS_TONES[name] ?? "warn" };
}

/** 2030-01-18 reads 18 Jan 30. */
export function day(date) {
  return `${Number(date.slice(8))} ${MONTHS[date.slice(5, 7) - 1]} ${date.slice(2, 4)}`;
}

export function seriesParts(symbol) {
  const [, root, year, month, date, type, strike] = /^(.+)(..)(..)(..)([CP])(\d{8})$/.exec(symbol);
  return { root, expiration: `20${year}-${month}-${date}`, type, strike: strike / 1000 };
}

/** XYZ300118C00050000 reads XYZ 18 Jan 30 50 call, or XYZ 50C when `brief`. */
export function seriesName(symbol, brief = false) {
  const { root, expiration, type, strike } = seriesParts(symbol);
  if (brief) return `${root} ${strike}${type}`;
  return `${root} ${day(expiration)} ${strike} ${type === "C" ? "call" : "put"}`;
}

export function signedCount(number) {
  return { text: `${number > 0 ? "+" : ""}${count(number)}`, tone: number > 0 ? "buy" : "sell" };
}

export function profit(amount) {
  const rounded = Math.round(amount * 100) / 100;
  if (!rounded) return { text: DOLLARS.format(0), tone: "faint" };
  return {
    text: `${rounded > 0 ? "+" : ""}${DOLLARS.format(rounded)}`,
    tone: rounded > 0 ? "good" : "bad",
  };
}

/** Control characters would be invisible, and direction marks would reorder their neighbours. */
export function visible(text) {
  const escape = (found) => `\\u${found.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return text.replaceAll(/[\p{Cc}\p{Bidi_Control}]/gu, escape);
}

export const TRADE_MARKS = {
  regular: { text: "", tone: "" },
  qcc: { text: "QCC", tone: "cross" },
  complex: { text: "Spread", tone: "cross" },
  opening: { text: "Opening", tone: "accent" },
  exposure: { text: "Exposure", tone: "warn" },
  primary: { text: "Primary", tone: "warn" },
  routed: { text: "Routed", tone: "faint" },
};

/** A busted trade has no size, so it shows the one that it had. */
export const tradeSize = (trade) => trade.quantity || trade.original_quantity;
