// Times, counts and codes as the reader sees them.

const grouped = (number) => number.toLocaleString("en-US", { maximumFractionDigits: 3 });
const counted = (number, noun) => `${grouped(number)} ${noun}${number === 1 ? "" : "s"}`;
const secondsWords = (time) => `${grouped(time < 100 ? Number(time.toPrecision(3)) : Math.round(time))} s`;

/** m:ss or h:mm:ss, as a video player shows it, with milliseconds where there are any. */
function clock(seconds) {
  const total = Math.round(Math.abs(seconds) * 1000);
  const two = (number) => String(Math.floor(number)).padStart(2, "0");
  const hours = Math.floor(total / 3600000);
  const minutes = Math.floor(total / 60000) % 60;
  const fraction = `.${String(total % 1000).padStart(3, "0")}`.replace(/\.?0*$/, "");
  const opening = hours ? `${hours}:${two(minutes)}` : minutes;
  return `${seconds < 0 && total ? "-" : ""}${opening}:${two((total / 1000) % 60)}${fraction}`;
}

/** Where something is. The event at position n of a sequence runs from n - 1 to n. */
function placeWords(sheet, start, end) {
  if (sheet.timed) return end > start ? `${clock(start)} – ${clock(end)}` : clock(start);
  return end - start > 1 ? `positions ${start + 1} – ${end}` : `position ${start + 1}`;
}

/** What each observer gave. A label of null is nil. */
function pairWords(sheet, first, second) {
  return [first, second].map((code, side) => `${sheet.observers[side]}: ${code ?? "no match"}`).join("  ·  ");
}
