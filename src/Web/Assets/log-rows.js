/**
 * @typedef {object} Step
 * @property {string} name
 * @property {string} result
 * @property {string} duration
 * @property {number} first
 * @property {number} last
 * @property {boolean} folded
 */

/**
 * What one row of the viewer shows: a line, or the heading of the step that starts at that line.
 * @typedef {{line: number, step?: Step}} Row
 */

/**
 * @template T
 * @param {T[]} items Sorted by the key.
 * @param {(item: T) => number} key
 * @param {number} value
 * @returns {number} The index of the last item whose key is at most the value, or -1.
 */
export function lastAtMost(items, key, value) {
  let low = 0;
  let high = items.length;
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    if (key(items[middle]) <= value) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }

  return low - 1;
}

/** Tells which line each row shows while some steps are folded. Its size follows the steps, not the lines. */
export class RowMap {
  /** @type {{row: number, line: number, step?: Step}[]} */
  #stretches = [];

  /**
   * @param {Step[]} steps In order, and not overlapping.
   * @param {number} lines
   */
  constructor(steps, lines) {
    this.count = 0;
    let next = 1;
    for (const step of steps.filter((step) => step.first <= lines)) {
      this.#add(next, step.first - next);
      this.#add(step.first, step.folded ? 1 : Math.min(step.last, lines) - step.first + 2, step);
      next = step.last + 1;
    }

    this.#add(next, lines - next + 1);
  }

  /**
   * @param {number} index
   * @returns {Row}
   */
  rowAt(index) {
    const { row, line, step } = this.#stretches[lastAtMost(this.#stretches, (stretch) => stretch.row, index)];
    if (step && index === row) {
      return { line, step };
    }

    return { line: line + index - row - (step ? 1 : 0) };
  }

  /**
   * @param {number} wanted A line. If it is folded away, its step's heading stands for it.
   * @returns {number}
   */
  indexOf(wanted) {
    const stretch = this.#stretches[lastAtMost(this.#stretches, (stretch) => stretch.line, wanted)];
    if (!stretch || stretch.step?.folded) {
      return stretch?.row ?? 0;
    }

    return Math.min(stretch.row + wanted - stretch.line + (stretch.step ? 1 : 0), this.count - 1);
  }

  /**
   * @param {number} line
   * @param {number} rows
   * @param {Step} [step]
   */
  #add(line, rows, step) {
    if (rows > 0) {
      this.#stretches.push({ row: this.count, line, step });
      this.count += rows;
    }
  }
}
