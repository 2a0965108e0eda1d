/** Browsers cap the height of an element: Firefox at about 17 million pixels. */
const TALLEST = 8_000_000;

/** At either end the scroll bar keeps its true scale, so that scrolling cannot reach its end before the log's. */
const TRUE_SCALE_END = 100_000;

const SPARE_ROWS = 30;
const REST_MILLISECONDS = 200;

/**
 * Scrolls through any number of rows of one height. When they are too tall for an element, dragging the scroll bar
 * moves in proportion, while the wheel, touch and keys still move pixel for pixel.
 */
export class Scroller {
  #count = 0;
  #top = 0;
  #lastScrollTop = 0;
  #resting = 0;

  /**
   * @param {HTMLElement} viewport The element that scrolls.
   * @param {HTMLElement} canvas Its child, which is given the height.
   * @param {HTMLElement} rows The child of that, which holds the rows in view.
   * @param {() => void} onMove
   */
  constructor(viewport, canvas, rows, onMove) {
    this.viewport = viewport;
    this.canvas = canvas;
    this.rows = rows;
    this.rowHeight = parseFloat(getComputedStyle(rows).lineHeight);
    viewport.addEventListener("scroll", () => {
      this.#follow();
      onMove();
    });
    new ResizeObserver(onMove).observe(viewport);
  }

  get firstInView() {
    return Math.floor(this.#top / this.rowHeight);
  }

  get rowsInView() {
    return Math.floor(this.viewport.clientHeight / this.rowHeight);
  }

  get isAtEnd() {
    return this.#top >= this.#range - this.rowHeight;
  }

  get #range() {
    return Math.max(0, this.#count * this.rowHeight - this.viewport.clientHeight);
  }

  get #scrollRange() {
    return Math.min(this.#range, TALLEST - this.viewport.clientHeight);
  }

  /** @param {number} count */
  resize(count) {
    this.#count = count;
    this.canvas.style.height = `${Math.min(count * this.rowHeight, TALLEST)}px`;
    this.#moveTo(this.#top);
  }

  /** @returns {[number, number]} The first row to draw, and the one after the last. */
  place() {
    const first = Math.max(0, this.firstInView - SPARE_ROWS);
    this.rows.style.top = `${this.#lastScrollTop - this.#top + first * this.rowHeight}px`;
    return [first, Math.min(this.#count, this.firstInView + this.rowsInView + SPARE_ROWS)];
  }

  /** @param {number} row It is put a third of the way down, since what led up to it matters less than what follows. */
  jumpTo(row) {
    this.#moveTo((row - Math.floor(this.rowsInView / 3)) * this.rowHeight);
  }

  /** @param {number} row */
  keepInView(row) {
    const lowest = (row + 1) * this.rowHeight - this.viewport.clientHeight;
    this.#moveTo(Math.min(Math.max(this.#top, lowest), row * this.rowHeight));
  }

  /** @param {number} top */
  #moveTo(top) {
    this.#top = Math.min(Math.max(top, 0), this.#range);
    this.viewport.scrollTop = rescale(this.#top, this.#range, this.#scrollRange);
    this.#lastScrollTop = this.viewport.scrollTop;
  }

  #follow() {
    const { scrollTop, clientHeight } = this.viewport;
    const step = scrollTop - this.#lastScrollTop;
    if (step === 0) {
      return;
    }

    const isAtEnd = scrollTop < TRUE_SCALE_END / 2 || scrollTop > this.#scrollRange - TRUE_SCALE_END / 2;
    const isDragged = Math.abs(step) > 3 * clientHeight;
    this.#top = isAtEnd || isDragged ? rescale(scrollTop, this.#scrollRange, this.#range) : this.#top + step;
    this.#lastScrollTop = scrollTop;
    if (this.#range > this.#scrollRange) {
      clearTimeout(this.#resting);
      this.#resting = setTimeout(() => this.#alignScrollBar(), REST_MILLISECONDS);
    }
  }

  #alignScrollBar() {
    // A scroll is told only with the next frame. One that is still untold would be undone here.
    if (this.viewport.scrollTop !== this.#lastScrollTop) {
      return;
    }

    const before = this.#lastScrollTop;
    this.#moveTo(this.#top);
    this.rows.style.top = `${parseFloat(this.rows.style.top) + this.#lastScrollTop - before}px`;
  }
}

/**
 * Maps a position in one range to the other: pixel for pixel at the ends, and in proportion between them.
 * @param {number} position
 * @param {number} from
 * @param {number} to
 */
function rescale(position, from, to) {
  if (from === to || position <= TRUE_SCALE_END) {
    return position;
  }

  if (position >= from - TRUE_SCALE_END) {
    return to - (from - position);
  }

  return TRUE_SCALE_END + ((position - TRUE_SCALE_END) * (to - 2 * TRUE_SCALE_END)) / (from - 2 * TRUE_SCALE_END);
}
