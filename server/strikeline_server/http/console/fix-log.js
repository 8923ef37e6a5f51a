// The FIX log, newest first. The venue does the search, so it covers more than is on show.

import { get } from "./api.js";
import { decode, isFrame, meaningOf, typeOf, valueOf } from "./decoder.js";
import { byId } from "./dom.js";
import { timeOfDay, words } from "./format.js";
import { poll } from "./polls.js";
import { on, paint } from "./state.js";
import { table } from "./table.js";

const MAX_ROWS = 200;
const MAX_PREVIEW_FIELDS = 40;
const MAX_PREVIEW_CHARACTERS = 300;
const TYPING_PAUSE_MS = 200;
const REFUSING_TYPES = ["3", "9", "j", "Y"];
const AMENDMENTS = new Map([
  ["1", "bust"],
  ["2", "correction"],
]);
const form = byId("log-filter");
const { search, session, heartbeats, follow } = form.elements;

let messages = [];
let after = 0;
let isFresh = true;
let typingTimer;

function type(message) {
  const refuses =
    REFUSING_TYPES.includes(valueOf(message, "35")) || valueOf(message, "150") === "8";
  return { text: typeOf(message), tone: refuses ? "bad" : "" };
}

/** A row has room for few fields, so one about an order or with a Text(58) gives its gist. */
function summary(message) {
  const field = (tag) => valueOf(message, tag)?.slice(0, MAX_PREVIEW_CHARACTERS);
  if (!field("11") && !field("58")) {
    const body = message.fields.slice(0, MAX_PREVIEW_FIELDS).filter(([tag]) => !isFrame(tag));
    const text = body
      .slice(1)
      .map((pair) => pair.join("="))
      .join("|");
    return { text: text.slice(0, MAX_PREVIEW_CHARACTERS), tone: "mono faint" };
  }
  const meaning = (tag) => field(tag) && words(meaningOf(message, tag, field(tag)) ?? field(tag));
  const isFill = Number(field("32")) > 0;
  const [quantity, price] = (isFill ? ["32", "31"] : ["38", "44"]).map(field);
  const isNet = field("442") === "2" ? !isFill : field("555");
  const terms = [meaning("54"), quantity, price && `at ${isNet ? "net " : ""}${price}`]
    .filter(Boolean)
    .join(" ");
  // FIX 4.2 tells a bust or a correction from a fill only by its ExecTransType(20).
  const event = AMENDMENTS.get(field("20")) ?? meaning("150");
  const leg = field("442") === "2" && "leg";
  return [field("11"), event, leg, field("58") ?? terms].filter(Boolean).join(" · ");
}

const showMessages = table(byId("messages"), {
  key: (message) => message.id,
  browse: true,
  open: decode,
  columns: [
    ["Time", 98, (message) => timeOfDay(message.time), "faint"],
    ["Session", 104, (each) => each.session + (each.port === "feed" ? " (feed)" : "")],
    ["Way", 52, (each) => (each.direction === "in" ? { text: "→ in", tone: "accent" } : "← out")],
    ["Seq", 50, (message) => valueOf(message, "34"), "number"],
    ["Type", 150, type],
    ["Summary", 0, summary],
  ],
});

async function load() {
  const filter = { search: search.value, session: session.value.trim() };
  // A search that finds nothing gives no id to go on from, and would read the whole log each time.
  const isFiltered = filter.search || filter.session;
  const newest = isFiltered ? await get("/api/messages", { after, limit: 1 }) : [];
  const found = await get("/api/messages", { ...filter, after, limit: MAX_ROWS });
  return { found, upTo: Math.max(after, newest[0]?.id ?? 0, found.at(-1)?.id ?? 0) };
}

const reload = poll({
  views: ["log"],
  everyMs: 1000,
  when: () => follow.checked || isFresh,
  load,
  show({ found, upTo }) {
    const kept = found.filter((each) => heartbeats.checked || valueOf(each, "35") !== "0");
    messages = [...kept.reverse(), ...(isFresh ? [] : messages)].slice(0, MAX_ROWS);
    after = upTo;
    isFresh = false;
  },
});

function startOver() {
  after = 0;
  isFresh = true;
  reload();
}

paint(["log"], () => {
  const isFiltered = search.value || session.value;
  showMessages(messages, isFiltered ? "No message matches." : "No FIX messages yet.");
});

form.addEventListener("input", ({ target }) => {
  if (target === follow) return reload();
  clearTimeout(typingTimer);
  typingTimer = setTimeout(startOver, TYPING_PAUSE_MS);
});
form.addEventListener("submit", (event) => event.preventDefault());
search.addEventListener("keydown", (event) => {
  if (event.key !== "ArrowDown") return;
  event.preventDefault();
  const first = byId("messages").querySelector("tbody tr");
  first?.focus();
  first?.click();
});

// A venue that started again numbers its messages from one, even when it kept its data.
on("venue", startOver);
on("reset", () => (messages = []));
