// How values read. Prices stay the decimal strings that the venue sent.

const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
const COUNT = new Intl.NumberFormat("en-US");
const SHORT_COUNT = new Intl.NumberFormat("en-US", { notation: "compact" });
const STATUS_TONES = { open: "faint", halted: "bad", closed: "faint" };

export const NONE = "–";
export const count = (number) => COUNT.format(number);
export const shortCount = (number) => (number < 1e4 ? COUNT : SHORT_COUNT).format(number);
export const timeOfDay = (time) => time.slice(11, 23);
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

/** XYZ300118C00050000 reads XYZ 18 Jan 30 50 call, or XYZ 50C when `brief`. */
export function seriesName(symbol, brief = false) {
  const [, root, year, month, date, type, strike] = /^(.+)(..)(..)(..)([CP])(\d{8})$/.exec(symbol);
  if (brief) return `${root} ${strike / 1000}${type}`;
  const expiration = day(`20${year}-${month}-${date}`);
  return `${root} ${expiration} ${strike / 1000} ${type === "C" ? "call" : "put"}`;
}

/** Control characters would be invisible, and direction marks would reorder their neighbours. */
export function visible(text) {
  const escape = (found) => `\\u${found.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return text.replaceAll(/[\p{Cc}\p{Bidi_Control}]/gu, escape);
}

/** What an order was told besides its size, price and time in force. */
export function instructions(order) {
  return [
    order.stop_price && `stop ${order.stop_price}`,
    order.min_quantity && `minimum ${count(order.min_quantity)}`,
    order.all_or_none && "all or none",
    order.display_quantity && `showing ${count(order.display_quantity)}`,
    order.post_only && "post only",
    order.expire_time && `until ${day(order.expire_time.slice(0, 10))} ${timeOfDay(order.expire_time)}`,
    order.expire_date && `through ${day(order.expire_date)}`,
  ].filter(Boolean);
}

export function orderSummary(order) {
  const terms = `${side(order.side).text} ${count(order.quantity)} ${seriesName(order.series)}`;
  const filled = order.filled && `${count(order.filled)} filled at ${order.average_price}`;
  const resting = order.awaits_election ? "waiting for the stop price" : "open";
  const open = order.leaves && `${count(order.leaves)} ${order.exposed ? "exposed" : resting}`;
  const ended = !order.leaves && order.status !== "filled" && order.status;
  const outcome = [filled, open, ended].filter(Boolean).join(", ");
  const price = [order.price ?? "market", ...instructions(order)].join(", ");
  return `${terms} at ${price}: ${outcome}.`;
}

export const TRADE_MARKS = {
  regular: { text: "", tone: "" },
  qcc: { text: "QCC", tone: "cross" },
  opening: { text: "Opening", tone: "accent" },
  exposure: { text: "Exposure", tone: "warn" },
  primary: { text: "Primary", tone: "warn" },
};
