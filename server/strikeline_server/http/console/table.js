// A list that changes in place, so that updates keep the user's focus, selection and scroll.

import { element, setAttribute, setText } from "./dom.js";
import { visible } from "./format.js";
import { holdsSelection, operate } from "./rows.js";
import { on } from "./state.js";

const ACTION_PX = { letter: 6.5, around: 18, ends: 16 };

/**
 * A column is [heading, width, cell, classes]. The width is in px, or a percentage, or 0 for the
 * rest. `cell` gives a row's text, or {text, tone, share}, where `share` from 0 to 1 fills a bar.
 * With `open`, rows take the focus, and a click or Enter opens one; with `browse` as well, so does
 * moving to it. `tone` gives a row's own class. Each of `actions` is {label, keys, when, act}: a
 * button at the end of the rows that `when` accepts, and the keys that press it.
 */
export function table(root, { columns, key, empty = "", open, browse, tone, actions = [] }) {
  const body = element("tbody");
  const note = element("caption", {}, empty);
  const shown = new Map();
  const rowOf = new WeakMap();
  root.append(note, heading(columns, actions), body);

  function update(rows, emptyText = empty) {
    const wanted = new Map(rows.map((row, at) => [key(row, at), row]));
    // No row moves under a pointer that is about to press one of its buttons.
    if (!body.querySelector("button:hover")) arrange(body, shown, wanted, newLine);
    for (const [id, line] of shown) {
      if (!wanted.has(id)) continue;
      rowOf.set(line, wanted.get(id));
      setAttribute(line, "data-tone", tone?.(wanted.get(id)));
      fillLine(line, wanted.get(id), columns, actions);
    }
    setText(note, emptyText);
    note.hidden = shown.size > 0 || !emptyText;
    resetTabStop();
  }

  function newLine() {
    const cells = columns.map(() => element("td"));
    if (actions.length)
      cells.push(element("td", { class: "actions" }, ...actions.map(actionButton)));
    return element("tr", open ? { tabindex: -1 } : {}, ...cells);
  }

  const onRow = (act) => (line) => act(rowOf.get(line));
  const onLines = actions.map((action) => ({ ...action, act: onRow(action.act) }));
  const resetTabStop = open ? operate(body, onRow(open), browse, onLines) : () => {};
  body.addEventListener("mouseover", ({ target }) => {
    if (!target.matches("td")) return;
    setAttribute(
      target,
      "title",
      target.scrollWidth > target.clientWidth ? target.textContent : null,
    );
  });
  on("reset", () => {
    shown.clear();
    body.replaceChildren();
  });
  return update;
}

function heading(columns, actions) {
  const cells = columns.map(([text, width, , classes = ""]) => {
    const placing = classes
      .split(" ")
      .filter((name) => ["number", "small", "roomy"].includes(name));
    const cell = element("th", { scope: "col", class: placing.join(" ") }, text);
    if (width) cell.style.width = typeof width === "number" ? `${width}px` : width;
    return cell;
  });
  if (actions.length) {
    const { letter, around, ends } = ACTION_PX;
    const width = actions.reduce((sum, { label }) => sum + label.length * letter + around, ends);
    cells.push(element("th", { scope: "col", "aria-label": "Actions" }));
    cells.at(-1).style.width = `${width}px`;
  }
  return element("thead", {}, element("tr", {}, ...cells));
}

function actionButton({ label, keys }) {
  const button = element("button", { tabindex: -1 }, label);
  setAttribute(button, "title", keys && `Key: ${keys[0]}`);
  return button;
}

/** Adds, removes and orders the lines in `shown`, so that they are those of `wanted`. */
function arrange(body, shown, wanted, newLine) {
  for (const [id, line] of shown) {
    // A row that the user is holding stays until let go, dimmed.
    line.classList.toggle("gone", !wanted.has(id));
    if (!wanted.has(id) && !isHeld(line)) {
      line.remove();
      shown.delete(id);
    }
  }
  let next = body.firstElementChild;
  for (const id of wanted.keys()) {
    if (!shown.has(id)) shown.set(id, newLine());
    else while (next?.classList.contains("gone")) next = next.nextElementSibling;
    const line = shown.get(id);
    if (line === next) next = next.nextElementSibling;
    else if (line === document.activeElement) next = passOver(next, line);
    else body.insertBefore(line, next);
  }
}

function fillLine(line, row, columns, actions) {
  columns.forEach(([, , cell, classes = ""], at) => {
    const value = cell(row) ?? "";
    const { text, tone = "", share } = typeof value === "object" ? value : { text: value };
    const node = line.cells[at];
    setText(node, visible(String(text ?? "")));
    setAttribute(node, "class", `${classes} ${tone}`.trim());
    if (share !== undefined) node.style.setProperty("--share", `${Math.min(share, 1) * 100}%`);
  });
  actions.forEach(({ when = () => true }, at) => {
    setAttribute(line.lastChild.children[at], "disabled", when(row) ? null : "");
  });
}

/** Moving the focused row would blur it, so the rows in its way go behind it instead. */
function passOver(next, line) {
  const passed = [];
  for (let each = next; each !== line; each = each.nextElementSibling) passed.push(each);
  line.after(...passed);
  return passed[0];
}

function isHeld(line) {
  return line === document.activeElement || holdsSelection(line);
}

/** Turns records that have no id into rows with a `key`. On a manual clock two can be alike. */
export function newestFirst(records) {
  const seen = new Map();
  const rows = records.map((record) => {
    const content = JSON.stringify(record);
    seen.set(content, (seen.get(content) ?? 0) + 1);
    return { ...record, key: `${seen.get(content)}${content}` };
  });
  return rows.reverse();
}
