// Shows the server's UTC times as "5 min ago", or in the reader's own zone.

const MINUTE = 60_000;
const HOUR = 60 * MINUTE;
const DAY = 24 * HOUR;

const thisYear = new Intl.DateTimeFormat(undefined, { month: "short", day: "numeric", hour: "2-digit", minute: "2-digit" });
const otherYear = new Intl.DateTimeFormat(undefined, { dateStyle: "medium" });
const inFull = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "long" });

/** @param {Date} time */
function describe(time) {
  const age = Date.now() - time.getTime();
  if (age < -MINUTE || age >= DAY) {
    return (time.getFullYear() === new Date().getFullYear() ? thisYear : otherYear).format(time);
  }
  if (age < MINUTE) {
    return "just now";
  }
  return age < HOUR ? `${Math.floor(age / MINUTE)} min ago` : `${Math.floor(age / HOUR)} h ago`;
}

export function showTimes() {
  for (const element of document.querySelectorAll("time")) {
    const time = new Date(element.dateTime);
    element.textContent = describe(time);
    element.title = inFull.format(time);
  }
}
