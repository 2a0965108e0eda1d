// What every page does: times, the theme, keys, filters that apply themselves, and copy buttons.

import { showTimes } from "./times.js";

const YEAR_IN_SECONDS = 365 * 24 * 60 * 60;

function switchTheme() {
  const root = document.documentElement;
  const prefersDark = matchMedia("(prefers-color-scheme: dark)").matches;
  const isDark = root.dataset.theme === "system" ? prefersDark : root.dataset.theme === "dark";

  // Choosing what the system prefers goes back to following it.
  root.dataset.theme = isDark !== prefersDark ? "system" : isDark ? "light" : "dark";

  // The server reads it, so the next page arrives in the right colours.
  document.cookie = `logherd-theme=${root.dataset.theme}; path=/; max-age=${YEAR_IN_SECONDS}; samesite=lax`;
}

/** @param {Element} button Copies the element before it. */
async function copy(button) {
  const source = /** @type {Element} */ (button.previousElementSibling);
  getSelection()?.selectAllChildren(source);

  // Without https there is no clipboard, and the selection has to do.
  if (navigator.clipboard) {
    await navigator.clipboard.writeText(source.textContent ?? "");
    button.textContent = "Copied";
  }
}

/** @param {KeyboardEvent} event A key works the element whose data-key names it. */
function pressKey(event) {
  const isTyping = event.target instanceof Element && event.target.matches("input:not([type=checkbox]), select, textarea");
  if (isTyping || event.ctrlKey || event.metaKey || event.altKey) {
    return;
  }
  const target = document.querySelector(`[data-key="${CSS.escape(event.key)}"]`);
  if (target instanceof HTMLElement) {
    event.preventDefault();
    target.focus();
    if (target.matches("a, button, summary, [type=checkbox]")) {
      target.click();
    }
  }
}

document.addEventListener("keydown", pressKey);

document.addEventListener("click", (event) => {
  const { target } = event;
  if (target instanceof Element && target.matches("[data-switch-theme]")) {
    switchTheme();
  } else if (target instanceof Element && target.matches("[data-copy]")) {
    copy(target);
  } else if (target instanceof HTMLElement && target.dataset.sure && target.textContent !== target.dataset.sure) {
    // What cannot be undone takes a second press.
    event.preventDefault();
    target.textContent = target.dataset.sure;
  }
});

// Keys change a closed list at every step, and a new page for each would take the focus away. They wait for Enter.
let isStepping = false;

document.addEventListener("keydown", (event) => {
  if (event.target instanceof HTMLSelectElement && event.target.matches(".filters select")) {
    if (event.key === "Enter") {
      event.preventDefault();
      event.target.form?.requestSubmit();
    }
    isStepping = true;
    setTimeout(() => (isStepping = false));
  }
});

document.addEventListener("change", ({ target }) => {
  if (!isStepping && target instanceof Element && target.matches(".filters :is(select, [type=checkbox])")) {
    target.closest("form")?.requestSubmit();
  }
});

// Filters that are not set stay out of the URL.
document.addEventListener("formdata", ({ target, formData }) => {
  if (target instanceof Element && target.matches(".filters")) {
    [...formData].filter(([, value]) => value === "").forEach(([name]) => formData.delete(name));
  }
});

document.querySelector(".tabs [aria-current]")?.scrollIntoView({ block: "nearest", inline: "nearest" });
showTimes();
setInterval(showTimes, 30_000);
