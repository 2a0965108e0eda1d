// Searches the raw logs, and shows each line as the server finds it.

import { get } from "./log-api.js";
import { element } from "./log-lines.js";

/**
 * @typedef {{log_id: number, log_name: string, job_guid: string} & Record<Optional, string | null>} Place
 * @typedef {"job_name" | "platform" | "revision"} Optional
 * @typedef {Place & import("./log-api.js").Match & {type: "match"}} Found
 * @typedef {{type: "end", logs_searched: number, logs_skipped: number, logs_left: number, next: string | null}} End
 */

const MATCHES_AT_A_TIME = 200;

const results = /** @type {HTMLElement} */ (document.querySelector("#grep"));
const status = /** @type {HTMLElement} */ (document.querySelector("#grep-status"));
const more = /** @type {HTMLElement} */ (document.querySelector("#grep-more"));
const form = /** @type {HTMLFormElement} */ (document.querySelector("#search"));
const { api, pages } = results.dataset;
const asked = [...new FormData(form)].filter(([name, value]) => name !== "in" && value !== "");

/** @type {Record<string, string | number>} */
const parameters = { ...Object.fromEntries(asked), limit: MATCHES_AT_A_TIME };
const totals = { searched: 0, skipped: 0 };

/** @type {Set<string>} A search that broke off is taken up again from its last cursor, and so repeats some lines. */
const shown = new Set();

/**
 * @param {Response} response
 * @returns {AsyncGenerator<Found | End | {type: "skipped"}>}
 */
async function* readRecords(response) {
  const reader = /** @type {ReadableStream} */ (response.body).pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (let read = await reader.read(); !read.done; read = await reader.read()) {
    const lines = (rest + read.value).split("\n");
    rest = lines.pop() ?? "";
    yield* lines.map((line) => JSON.parse(line));
  }
}

/**
 * @param {string} path
 * @param {string} className
 * @param {(Node | string)[]} children
 */
function link(path, className, ...children) {
  const made = element("a", className, ...children);
  made.setAttribute("href", `${pages}/${path}`);
  return made;
}

/** @param {Place} place */
function startCard({ log_id, log_name, job_guid, job_name, platform, revision }) {
  const heading = element(
    "header",
    "heading",
    link(`logs/${log_id}`, "name", element("b", "", log_name)),
    link(`jobs/${encodeURIComponent(job_guid)}`, "name", job_name ?? "job"),
    element("span", "muted", platform ?? ""),
    revision ? link(`pushes/${encodeURIComponent(revision)}`, "mono", revision.slice(0, 12)) : "",
  );
  const card = element("section", "card", heading);
  card.id = `log-${log_id}`;
  return results.appendChild(card);
}

/** @param {Found} found */
function showMatch(found) {
  const { log_id, line, text, start, length } = found;
  const path = `logs/${log_id}#L${line}`;
  if (!shown.has(path)) {
    const mark = element("mark", "", text.slice(start, start + length));
    const quoted = element("span", "quoted", text.slice(0, start), mark, text.slice(start + length));
    const card = document.getElementById(`log-${log_id}`) ?? startCard(found);
    card.append(link(path, "found", element("span", "muted mono number", String(line)), quoted));
    shown.add(path);
  }
}

/** @param {End} end */
function showEnd({ logs_searched, logs_skipped, logs_left, next }) {
  totals.searched += logs_searched;
  totals.skipped += logs_skipped;
  const facts = [`Lines found: ${shown.size}.`, `Logs searched: ${totals.searched}.`];
  if (totals.skipped > 0) {
    facts.push(`Skipped, as zips or not stored here: ${totals.skipped}.`);
  }
  if (next !== null) {
    facts.push(`Left: ${logs_left}.`);
    parameters.cursor = next;
  }
  status.textContent = facts.join(" ");
  more.hidden = next === null;
}

async function search() {
  more.hidden = true;
  status.textContent = "Searching…";
  try {
    for await (const record of readRecords(await get(`${api}/grep`, parameters))) {
      if (record.type === "match") {
        showMatch(record);
      } else if (record.type === "end") {
        showEnd(record);
      }
    }
  } catch (error) {
    status.textContent = `The search stopped. ${/** @type {Error} */ (error).message}`;
    more.hidden = false;
  }
}

more.addEventListener("click", search);
search();
