// A row of tabs, each of which shows the panel that it names in aria-controls.

import { byId } from "./dom.js";
import { redraw } from "./state.js";

/** A tab's name is its `value`. Gives `show(name)`, and the `current` name. */
export function tabs(list, onChange = () => {}) {
  const all = [...list.querySelectorAll("[role=tab]")];
  const panelOf = (tab) => byId(tab.getAttribute("aria-controls"));
  const made = {
    current: "",
    show(name) {
      mark(name);
      onChange();
      redraw();
    },
  };

  function mark(name) {
    made.current = name;
    for (const tab of all) {
      tab.setAttribute("aria-selected", tab.value === name);
      tab.tabIndex = tab.value === name ? 0 : -1;
      panelOf(tab).hidden = tab.value !== name;
    }
  }

  all.forEach((tab, at) => {
    tab.id ||= `tab-${tab.getAttribute("aria-controls")}`;
    panelOf(tab).setAttribute("role", "tabpanel");
    panelOf(tab).setAttribute("aria-labelledby", tab.id);
    tab.addEventListener("click", () => made.show(tab.value));
    tab.addEventListener("keydown", ({ key }) => {
      const step = { ArrowLeft: -1, ArrowRight: 1 }[key];
      if (!step) return;
      const next = all.at((at + step) % all.length);
      made.show(next.value);
      next.focus();
    });
  });
  mark(all[0].value);
  return made;
}
