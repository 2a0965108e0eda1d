// Keeps the element marked data-live up to date: after each burst of events, it is read again from the server.

import { showTimes } from "./times.js";

const PAUSE_MS = 1000;
const RETRY_MS = 5000;
const FIELDS = "input:not([type=hidden]), select, textarea";

const region = /** @type {HTMLElement} */ (document.querySelector("[data-live]"));

/** @type {EventSource | undefined} */
let events;
let isStale = false;
let isRefreshing = false;
let shownMarkup = "";

/** @param {string} text */
function showState(text) {
  const state = document.querySelector("[data-live-state]");
  state?.replaceChildren(text);
  state?.setAttribute("data-live-state", text);
}

/** @param {number} milliseconds */
function sleep(milliseconds) {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

/** Whether replacing the region would take something out of the reader's hands. */
function isInUse() {
  const selection = getSelection();
  const isSelecting = selection?.isCollapsed === false && region.contains(selection.anchorNode);
  return isSelecting || region.querySelector(`:is(${FIELDS}):focus`) !== null;
}

/** @param {Element} element Its name is the same in the next copy of the region. */
function nameOf(element) {
  const form = element.closest("form")?.getAttribute("action");
  return [element.tagName, form, element.getAttribute("href") ?? element.getAttribute("name") ?? element.textContent].join();
}

/**
 * @param {Element} element
 * @param {Element} fresh
 */
function findAgain(element, fresh) {
  const name = nameOf(element);
  const alike = (/** @type {Element} */ root) =>
    [...root.querySelectorAll(element.tagName)].filter((other) => nameOf(other) === name);
  return alike(fresh)[alike(region).indexOf(element)];
}

/** @param {Element} fresh Takes the region's place, with the same folds open, and the same text typed, scrolling and focus. */
function show(fresh) {
  for (const fold of region.querySelectorAll("details[id]")) {
    fresh.querySelector(`#${CSS.escape(fold.id)}`)?.toggleAttribute("open", fold.hasAttribute("open"));
  }
  for (const field of /** @type {NodeListOf<HTMLInputElement>} */ (region.querySelectorAll(FIELDS))) {
    if (field.value !== field.defaultValue) {
      Object.assign(findAgain(field, fresh) ?? {}, { value: field.value });
    }
  }
  const scrolled = [...region.querySelectorAll(".scroll")].map((box) => box.scrollLeft);
  const focused = region.querySelector(":focus");
  const successor = /** @type {HTMLElement | undefined} */ (focused && findAgain(focused, fresh));
  region.replaceChildren(...fresh.childNodes);
  region.querySelectorAll(".scroll").forEach((box, index) => box.scrollTo({ left: scrolled[index] ?? 0 }));
  successor?.focus({ preventScroll: true });
  showTimes();
}

async function load() {
  const response = await fetch(location.href);
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  const fresh = page.querySelector("[data-live]");
  if (!(fresh instanceof HTMLElement)) {
    throw new Error(`The server answered ${response.status}.`);
  }
  // The reader may have begun while the page was on its way.
  if (isInUse()) {
    isStale = true;
    return;
  }
  region.dataset.lastEvent = fresh.dataset.lastEvent;
  if (fresh.innerHTML !== shownMarkup) {
    shownMarkup = fresh.innerHTML;
    show(fresh);
  }
}

/** However many events come, one request is under way at most, and a pause follows it. */
async function refresh() {
  isStale = true;
  if (isRefreshing) {
    return;
  }
  isRefreshing = true;
  while (isStale && !document.hidden) {
    if (!isInUse()) {
      isStale = false;
      await load().then(() => showState("Live"), () => {
        isStale = true;
        showState("Out of date");
        return sleep(RETRY_MS);
      });
    }
    await sleep(PAUSE_MS);
  }
  isRefreshing = false;
}

/** A hidden tab gives up its connection, since a browser has only six for each server. */
function connect() {
  events?.close();
  if (document.hidden) {
    return;
  }
  const source = new EventSource(`${region.dataset.live}&last_event_id=${region.dataset.lastEvent}`);
  source.addEventListener("open", () => showState("Live"));
  source.addEventListener("message", refresh);
  source.addEventListener("error", () => {
    showState("Reconnecting");

    // The browser tries again by itself after a lost connection, but not after a proxy's error page.
    if (source.readyState === EventSource.CLOSED) {
      setTimeout(connect, RETRY_MS);
    }
  });
  events = source;
}

document.addEventListener("visibilitychange", connect);
connect();
