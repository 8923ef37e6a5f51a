// Working a list's rows with the pointer and the keys. The whole list is one stop for Tab.

export function holdsSelection(line) {
  const selection = getSelection();
  return !selection.isCollapsed && line.contains(selection.anchorNode);
}

/** `open` and each action's `act` get a row's element. Gives what to call when rows have changed. */
export function operate(body, open, browse, actions) {
  let tabStop = null;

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
    open(line);
  }

  function press(line, at) {
    if (!line.lastChild.children[at].disabled && !line.matches(".gone")) actions[at].act(line);
  }

  body.addEventListener("keydown", (event) => {
    const line = event.target;
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const moves = {
      ArrowDown: line.nextElementSibling,
      ArrowUp: line.previousElementSibling,
      Home: body.firstElementChild,
      End: body.lastElementChild,
    };
    const action = actions.findIndex(({ keys }) => keys?.includes(event.key));
    const opens = event.key === "Enter" || event.key === " ";
    if (!opens && action < 0 && !(event.key in moves)) return;
    event.preventDefault();
    if (opens) openLine(line);
    if (action >= 0 && !event.repeat) press(line, action);
    moves[event.key]?.focus();
    if (moves[event.key] && browse) openLine(moves[event.key]);
  });
  body.addEventListener("focusin", ({ target }) => {
    // A row keeps the focus, since its button may go away once pressed.
    if (target.matches("button")) target.closest("tr").focus({ preventScroll: true });
    else setTabStop(target);
  });
  body.addEventListener("click", ({ target, detail: clicks }) => {
    const line = target.closest("tr");
    if (!line || clicks > 1) return;
    if (target.matches("button")) press(line, [...line.lastChild.children].indexOf(target));
    else if (!holdsSelection(line)) openLine(line);
  });
  return () => body.contains(document.activeElement) || setTabStop(body.firstElementChild);
}
