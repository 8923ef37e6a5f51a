// One FIX message as field names and the meanings of their values.

import { get } from "./api.js";
import { byId, setText } from "./dom.js";
import { explain } from "./explanation.js";
import { visible, words } from "./format.js";
import { poll } from "./polls.js";
import { on, state } from "./state.js";
import { table } from "./table.js";

const MAX_FIELDS = 2000;
const MAX_RAW_CHARACTERS = 20_000;
const FRAME_TAGS = new Set(["8", "9", "10", "34", "49", "52", "56"]);
const button = byId("decoded-explain");
const DIALECTS = { fix44: "FIX 4.4", fix42: "FIX 4.2", nasdaq: "FIX 4.2, nasdaq" };
const NAMES = Object.keys(DIALECTS);
// By dialect. Maps, since a tag or a value may be any text, "constructor" included.
let dictionaries = new Map();
let shown = null;

export const isFrame = (tag) => FRAME_TAGS.has(tag);
export const valueOf = ({ fields }, wanted) => fields.find(([tag]) => tag === wanted)?.[1];
const fieldOf = (message, tag) => dictionaries.get(message.dialect)?.get(tag);
export const meaningOf = (message, tag, value) => fieldOf(message, tag)?.values.get(value);
export const typeOf = (message) =>
  meaningOf(message, "35", valueOf(message, "35")) ?? valueOf(message, "35");

function explained([tag, value]) {
  const meaning = meaningOf(shown, tag, value);
  return {
    text: meaning ? `${value} · ${words(meaning)}` : value,
    tone: isFrame(tag) ? "faint" : "",
  };
}

const showFields = table(byId("decoded"), {
  key: (_, at) => at,
  empty: "Choose a message to see its fields.",
  columns: [
    ["Tag", 50, ([tag]) => tag, "number faint"],
    ["Field", "40%", ([tag]) => fieldOf(shown, tag)?.name ?? "unknown", "faint"],
    ["Value", 0, explained, "wrap"],
  ],
});

/** The order's own id, which a cancel or replace request has in OrigClOrdID(41). */
const orderIn = (message) => valueOf(message, "41") ?? valueOf(message, "11");

export function decode(message) {
  shown = message;
  const fields = message?.fields ?? [];
  const cut = fields.length > MAX_FIELDS ? `, first ${MAX_FIELDS} fields` : "";
  setText(byId("decoded-title"), visible((message && typeOf(message)) || "Message") + cut);
  setText(byId("decoded-dialect"), fields.length ? DIALECTS[message.dialect] : "");
  setText(byId("decoded-raw"), visible(message?.message?.slice(0, MAX_RAW_CHARACTERS) ?? ""));
  showFields(fields.slice(0, MAX_FIELDS), message ? "Nothing readable came." : undefined);
  // A drop copy's reports are about someone else's order.
  const role = state.venue?.participants.find((each) => each.comp_id === message?.session)?.role;
  button.hidden = !(message?.session && orderIn(message)) || role === "drop-copy";
}

poll({
  views: ["sessions", "log"],
  everyMs: 1000,
  when: () => !dictionaries.size,
  load: () => Promise.all(NAMES.map((dialect) => get("/api/fix-fields", { dialect }))),
  show(all) {
    const named = ([tag, { name, values }]) => [
      tag,
      { name, values: new Map(Object.entries(values)) },
    ];
    const byTag = (fields) => new Map(Object.entries(fields).map(named));
    dictionaries = new Map(NAMES.map((dialect, at) => [dialect, byTag(all[at])]));
    decode(shown);
  },
});

button.addEventListener("click", () => explain(shown.session, orderIn(shown)));
on("reset", () => decode(null));
