// Keeps the viewer up to date while its log grows, and until it has been parsed.

import { notify, part } from "./log-viewer.js";

/** @import { LogViewer } from "./log-viewer.js" */

const PAUSE_MS = 1000;

/** The page costs the server more than the count of lines, so while the log is live it is read only every few looks. */
const LOOKS_FOR_EACH_PAGE = 3;

/** @returns {Map<number, string>} The level of each line in the list beside the log. */
export function readMarks() {
  const links = /** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll("[data-mark]"));
  return new Map([...links].map(({ dataset }) => [Number(dataset.mark), dataset.level ?? "error"]));
}

/** @param {number} lines */
export function showLength(lines) {
  part("length").textContent = `${lines.toLocaleString("en")} ${lines === 1 ? "line" : "lines"}`;
}

/** @param {LogViewer} viewer */
export async function follow(viewer) {
  let isAway = false;
  for (let looks = 1; part("status").dataset.changing === "yes"; looks++) {
    await new Promise((resolve) => setTimeout(resolve, PAUSE_MS));
    if (document.hidden) {
      continue;
    }

    try {
      await look(viewer, looks % LOOKS_FOR_EACH_PAGE === 0);
      if (isAway) {
        notify("");
      }

      isAway = false;
    } catch {
      notify("The server cannot be reached. New lines will appear when it is back.");
      isAway = true;
    }
  }
}

/**
 * @param {LogViewer} viewer
 * @param {boolean} isPageDue
 */
async function look(viewer, isPageDue) {
  const { pane } = viewer;
  const { total, live } = await pane.log.store.open();
  if (total > pane.log.lines) {
    viewer.finder.reopen(pane.log.lines + 1);
    pane.grow(total);
    showLength(total);
  }

  // The step may end after the lines were counted, and then the next look has its last ones.
  if (isPageDue || !live) {
    await readPage(viewer, !live);
  }
}

/**
 * Takes the lines of note from a fresh copy of this page.
 * @param {LogViewer} viewer
 * @param {boolean} hasAllLines Then also the status, which may end the following, and the links.
 */
async function readPage(viewer, hasAllLines) {
  const response = await fetch(location.href);
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  if (!page.getElementById("log-status")) {
    throw new Error(`The server answered ${response.status}.`);
  }

  for (const id of hasAllLines ? ["status", "links"] : []) {
    part(id).replaceWith(page.getElementById(`log-${id}`) ?? part(id));
  }

  const [shown, fresh] = [document.getElementById("log-marks"), page.getElementById("log-marks")];
  if (fresh?.innerHTML !== shown?.innerHTML) {
    const scrolled = shown?.scrollTop ?? 0;
    shown?.remove();
    part("layout").append(fresh ?? "");
    fresh?.scrollTo({ top: scrolled });
    viewer.pane.log.marks = readMarks();
    viewer.pane.redraw();
  }
}
