// A list that changes in place, so that updates keep the user's focus, selection and scroll.

import { element, setAttribute, setText } from "./dom.js";
import { visible } from "./format.js";
import { on } from "./state.js";

/**
 * A column is [heading, width in px or 0 for the rest, cell, classes]. `cell` gives a row's text,
 * or {text, tone, share}, where `share` from 0 to 1 fills a bar. With `open`, rows take the focus,
 * and a click or Enter opens one; with `browse` as well, so does moving to it.
 */
export function table(root, { columns, key, empty = "", open, browse = false }) {
  const body = element("tbody");
  const emptyCell = element("td", { colspan: columns.length }, empty);
  const foot = element("tfoot", {}, element("tr", {}, emptyCell));
  const shown = new Map();
  const rowOf = new WeakMap();
  let tabStop = null;

  const headings = columns.map(([heading, width, , classes = ""]) => {
    const placing = classes.split(" ").filter((name) => name === "number" || name === "small");
    const cell = element("th", { scope: "col", class: placing.join(" ") }, heading);
    if (width) cell.style.width = `${width}px`;
    return cell;
  });
  root.append(element("thead", {}, element("tr", {}, ...headings)), body, foot);

  function update(rows, emptyText = empty) {
    const wanted = new Map(rows.map((row, at) => [key(row, at), row]));
    for (const [id, line] of shown) {
      // A row that the user is holding stays until let go, dimmed.
      line.classList.toggle("gone", !wanted.has(id));
      if (!wanted.has(id) && !isHeld(line)) {
        line.remove();
        shown.delete(id);
      }
    }
    let next = body.firstElementChild;
    for (const [id, row] of wanted) {
      if (!shown.has(id)) shown.set(id, newLine());
      else while (next?.classList.contains("gone")) next = next.nextElementSibling;
      const line = shown.get(id);
      if (line === next) next = next.nextElementSibling;
      else if (line === document.activeElement) next = passOver(next, line);
      else body.insertBefore(line, next);
      fillLine(line, row);
    }
    setText(emptyCell, emptyText);
    foot.hidden = shown.size > 0 || !emptyText;
    if (open && !body.contains(document.activeElement)) setTabStop(body.firstElementChild);
  }

  function newLine() {
    return element("tr", open ? { tabindex: -1 } : {}, ...columns.map(() => element("td")));
  }

  function fillLine(line, row) {
    rowOf.set(line, row);
    columns.forEach(([, , cell, classes = ""], at) => {
      const value = cell(row) ?? "";
      const { text, tone = "", share } = typeof value === "object" ? value : { text: value };
      const node = line.cells[at];
      setText(node, visible(String(text ?? "")));
      setAttribute(node, "class", `${classes} ${tone}`.trim());
      if (share !== undefined) node.style.setProperty("--share", `${Math.min(share, 1) * 100}%`);
    });
  }

  function setTabStop(line) {
    if (line === tabStop) return;
    if (tabStop) tabStop.tabIndex = -1;
    if (line) line.tabIndex = 0;
    tabStop = line;
  }

  function openLine(line) {
    if (browse) {
      body.querySelector("[aria-current]")?.removeAttribute("aria-current");
      line.setAttribute("aria-current", "true");
    }
    open(rowOf.get(line));
  }

  function onKey(event) {
    const line = event.target;
    const moves = {
      ArrowDown: line.nextElementSibling,
      ArrowUp: line.previousElementSibling,
      Home: body.firstElementChild,
      End: body.lastElementChild,
    };
    if (event.key === "Enter" || event.key === " ") openLine(line);
    else if (!(event.key in moves)) return;
    event.preventDefault();
    moves[event.key]?.focus();
    if (moves[event.key] && browse) openLine(moves[event.key]);
  }

  body.addEventListener("mouseover", ({ target }) => {
    const isCut = target.scrollWidth > target.clientWidth;
    setAttribute(target, "title", isCut ? target.textContent : null);
  });
  if (open) {
    body.addEventListener("keydown", onKey);
    body.addEventListener("focusin", ({ target }) => setTabStop(target));
    body.addEventListener("click", ({ target }) => {
      const line = target.closest("tr");
      if (line && !holdsSelection(line)) openLine(line);
    });
  }
  on("reset", () => {
    shown.clear();
    body.replaceChildren();
  });
  return update;
}

/** Moving the focused row would blur it, so the rows in its way go behind it instead. */
function passOver(next, line) {
  const passed = [];
  for (let each = next; each !== line; each = each.nextElementSibling) passed.push(each);
  line.after(...passed);
  return passed[0];
}

function holdsSelection(line) {
  const selection = getSelection();
  return !selection.isCollapsed && line.contains(selection.anchorNode);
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
