// Light or dark: the system's choice, unless the user has made one.

const THEMES = ["system", "light", "dark"];
const KEY = "strikeline-theme";
const button = document.getElementById("theme");

function apply(theme) {
  document.documentElement.dataset.theme = theme;
  document.getElementById("theme-name").textContent = `: ${theme}`;
}

/** A browser that blocks storage throws; the choice then lasts as long as the page. */
function withStorage(use) {
  try {
    return use(localStorage);
  } catch {
    return null;
  }
}

const stored = withStorage((storage) => storage.getItem(KEY));
apply(THEMES.includes(stored) ? stored : THEMES[0]);

button.addEventListener("click", () => {
  const next = THEMES[(THEMES.indexOf(document.documentElement.dataset.theme) + 1) % THEMES.length];
  apply(next);
  withStorage((storage) => storage.setItem(KEY, next));
});
