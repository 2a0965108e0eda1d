/**
 * @typedef {{total: number, next: number | null, warning: string | null, live: boolean}} Meta
 * @typedef {{line: number, text: string, cut: boolean}} Line
 * @typedef {Line & {start: number, length: number}} Match
 * @typedef {{q: string, regex: boolean, ignore_case: boolean}} Pattern
 */

/**
 * @param {string} url
 * @param {Record<string, string | number | boolean>} parameters
 * @param {AbortSignal} [signal]
 * @returns {Promise<Response>} Rejected with the server's own explanation, where it gives one.
 */
export async function get(url, parameters, signal) {
  const query = new URLSearchParams(Object.entries(parameters).map(([name, value]) => [name, String(value)]));
  const response = await fetch(`${url}?${query}`, { signal });
  if (!response.ok) {
    const problem = await response.json().catch(() => ({}));
    throw new Error(problem.detail ?? `The server answered ${response.status}.`);
  }

  return response;
}

const CHUNK_LINES = 200;
const MOST_CHUNKS = 60;
const MOST_REQUESTS = 4;

/** The lines of one log that were seen lately. The rest stay on the server. */
export class LineStore {
  /** @type {Map<number, Line[]>} Least recently used first. */
  #chunks = new Map();

  /** @type {Map<number, Promise<void>>} */
  #loading = new Map();

  /** @param {string} url The log in the API. */
  constructor(url) {
    this.url = url;
  }

  /** While the scroll bar is dragged, most places are left again before their lines could arrive. */
  get isBusy() {
    return this.#loading.size >= MOST_REQUESTS;
  }

  /** @returns {Promise<Meta>} */
  async open() {
    const response = await get(`${this.url}/lines`, { count: 0 });
    return (await response.json()).meta;
  }

  /**
   * @param {number} line
   * @returns {Line | undefined}
   */
  peek(line) {
    const number = Math.floor((line - 1) / CHUNK_LINES);
    const chunk = this.#chunks.get(number);
    if (chunk) {
      this.#chunks.delete(number);
      this.#chunks.set(number, chunk);
    }

    return chunk?.[(line - 1) % CHUNK_LINES];
  }

  /** @param {number} line */
  isLoading(line) {
    return this.#loading.has(Math.floor((line - 1) / CHUNK_LINES));
  }

  /**
   * An answer of long lines ends early, so a line may need several calls.
   * @param {number} line
   */
  load(line) {
    const number = Math.floor((line - 1) / CHUNK_LINES);
    const loading = this.#loading.get(number) ?? this.#extend(number).finally(() => this.#loading.delete(number));
    this.#loading.set(number, loading);
    return loading;
  }

  /** @param {number} number */
  async #extend(number) {
    const known = this.#chunks.get(number) ?? [];
    const range = { from: number * CHUNK_LINES + known.length + 1, count: CHUNK_LINES - known.length };
    const { lines } = await (await get(`${this.url}/lines`, range)).json();
    if (lines.length === 0) {
      throw new Error(`The log has no line ${range.from}.`);
    }

    this.#chunks.set(number, [...known, ...lines]);
    for (const old of [...this.#chunks.keys()].slice(0, -MOST_CHUNKS)) {
      this.#chunks.delete(old);
    }
  }
}
