/**
 * A part of a line that has one look.
 * @typedef {{text: string, classes: string[]}} Piece
 * @typedef {{colour?: string, bold?: boolean, faint?: boolean, italic?: boolean, underline?: boolean}} Look
 */

// eslint-disable-next-line no-control-regex -- the codes start with the escape character
const escapeCode = /\x1b(?:\[([0-?]*)[ -/]*([@-~])|\][^\x07\x1b]*(?:\x07|\x1b\\)?|[ -/]*[0-~])?/g;

/** Black and white are left to the theme, since one of them would be the colour of the page. */
const colours = [undefined, "red", "green", "yellow", "blue", "magenta", "cyan", undefined];

/** @type {Record<number, Look>} */
const switches = {
  1: { bold: true },
  2: { faint: true },
  3: { italic: true },
  4: { underline: true },
  22: { bold: false, faint: false },
  23: { italic: false },
  24: { underline: false },
  39: { colour: undefined },
  90: { colour: "faint" },
};

/**
 * Splits a line at its terminal codes. Every colour becomes one of six that can be read in both themes.
 * @param {string} line
 * @returns {Piece[]}
 */
export function colour(line) {
  /** @type {Piece[]} */
  const pieces = [];
  /** @type {Look} */
  let look = {};
  let start = 0;
  for (const code of line.matchAll(escapeCode)) {
    pieces.push({ text: line.slice(start, code.index), classes: classesOf(look) });
    start = code.index + code[0].length;
    if (code[2] === "m") {
      look = changed(look, code[1].split(/[;:]/).map(Number));
    }
  }

  pieces.push({ text: line.slice(start), classes: classesOf(look) });
  return pieces.filter((piece) => piece.text !== "");
}

/** @param {Look} look */
function classesOf(look) {
  return Object.entries(look)
    .filter(([, value]) => value)
    .map(([name, value]) => `ansi-${name === "colour" ? value : name}`);
}

/**
 * @param {Look} look
 * @param {number[]} numbers
 * @returns {Look}
 */
function changed(look, numbers) {
  for (let number = numbers.shift(); number !== undefined; number = numbers.shift()) {
    if (number === 0) {
      look = {};
    } else if (number === 38 || number === 48) {
      const mixed = numbers.shift() === 5 ? fromPalette(numbers.shift() ?? 0) : nearest(numbers.splice(0, 3));
      look = number === 38 ? { ...look, colour: mixed } : look;
    } else if (number in switches) {
      look = { ...look, ...switches[number] };
    } else if ((number >= 30 && number <= 37) || (number >= 91 && number <= 97)) {
      look = { ...look, colour: colours[number % 10] };
    }
  }

  return look;
}

/** @param {number} index Of xterm's 256: sixteen named colours, a cube of six by six by six, and greys. */
function fromPalette(index) {
  if (index < 16) {
    return colours[index % 8];
  }

  const cube = index - 16;
  return index < 232 ? nearest([Math.floor(cube / 36), Math.floor(cube / 6) % 6, cube % 6]) : undefined;
}

/** @param {number[]} channels Red, green and blue, which are also the bits of a colour's number. */
function nearest(channels) {
  const middle = (Math.max(...channels) + Math.min(...channels)) / 2;
  return colours[channels.reduce((bits, channel, bit) => bits + (channel > middle ? 2 ** bit : 0), 0)];
}
