// Typing that is possible but probably wrong. Each check gives null, or the word for its prompt with its figures.

import { MM_PER_UNIT, exact, max, toMm } from "./exact.js";
import { allowedWear, atRaceway } from "./wear.js";

// Our own figures. They only prompt: none of them refuses a reading.
const USUAL_LIMIT_MM = "1";
const USUAL_PLAY_MM = { least: "0.02", most: "1.5" };
const USAGE_FACTOR = 3;
const USAGE_SLACK_HOURS = 50;

export const daysBetween = (from, to) => Math.round((Date.parse(to) - Date.parse(from)) / 864e5);

/** `held` marks a reading that cannot be right as the logbook stands, which then waits for review. */
export function meterDoubt(known, typed, date) {
  if (known?.last == null) return null;
  const days = daysBetween(known.date, date);
  const gain = exact(typed).minus(known.last).times(days < 0 ? -1 : 1);
  const most = 24 * (Math.abs(days) + 1);
  if (gain.below(0)) return { word: days < 0 ? "meter-above-later" : "meter-backwards", held: true };
  if (gain.above(most)) return { word: "meter-too-many", held: true, gain, most };
  const usual = Math.ceil(known.a_day * (Math.abs(days) + 1));
  return usual && gain.above(USAGE_FACTOR * usual + USAGE_SLACK_HOURS) ? { word: "meter-unusual", gain, usual } : null;
}

/** A reading against the same point's last one, `before` mm. */
export function readingDoubt(sheet, wear, task, typed, unit, before) {
  const allowed = (sheet.limit && allowedWear(sheet.limit, wear.first)) ?? exact(USUAL_LIMIT_MM);
  const oddity = (mm) => {
    const change = mm.minus(before);
    if (task !== "tilting") return change.abs().above(allowed.over(2)) && "reading-far";
    if (change.above(allowed.over(2))) return "reading-high";
    if (change.above(allowed.over(10)) && mm.above(before.times(5))) return "reading-high";
    return (change.below(allowed.over(-10)) || mm.below(before.over(5))) && "reading-low";
  };
  const word = oddity(toMm(typed, unit));
  // Play does not shrink, so a guess below the last reading would only talk a worn ring down.
  const fits = (mm) => !oddity(mm) && (task !== "tilting" || !mm.below(before.times("0.9")));
  return word ? { word, before, ...likelySlip(typed, unit, before, fits) } : null;
}

/** A tilting base against the play that the ring was probably built with, plus its wear so far. */
export function baseDoubt(sheet, wear, typed, unit, radius) {
  const built = sheet.built_to;
  const top = exact(sheet.as_new_mm ?? built?.max_mm ?? null);
  const most = (top ? max(top.times("1.5"), top.plus("0.1")) : exact(USUAL_PLAY_MM.most)).plus(wear.mm ?? 0);
  const least = top?.below("0.1") ? exact(0) : max(USUAL_PLAY_MM.least, exact(built?.min_mm ?? 0).over(2));
  const fits = (mm) => !atRaceway(sheet, mm, radius).above(most) && !atRaceway(sheet, mm, radius).below(least);
  if (fits(toMm(typed, unit))) return null;
  const word = sheet.as_new_mm != null ? "base-far-from-stated" : built ? "base-far-from-built" : "base-unusual";
  return { word, top, ...likelySlip(typed, unit, (top ?? most).over(2), fits) };
}

/** The shifted point or other unit that would put a reading closest to what was expected. */
function likelySlip(typed, unit, expected, fits) {
  const shifts = ["0.1", "0.01", "0.001", "10", "100"].map((factor) => exact(typed).times(factor));
  const guesses = [
    ...shifts.map((value) => ({ mm: toMm(value, unit), meant: value.written(0, 6) })),
    ...Object.keys(MM_PER_UNIT).map((other) => ({ mm: toMm(typed, other), meantUnit: other })),
  ];
  const distance = (guess) => guess.mm.minus(expected).abs();
  const [best] = guesses.filter((guess) => fits(guess.mm)).sort((a, b) => distance(a).compare(distance(b)));
  return { meant: best?.meant, meantUnit: best?.meantUnit };
}

/** `sizes` gives each unit's kind, and its size in kN or kNm. */
export function loadDoubt(sizes, base, entry) {
  if (!base.test_load || !entry.test_load) return null;
  const [[baseKind, baseSize], [kind, size]] = [sizes[base.test_load_unit], sizes[entry.test_load_unit]];
  if (kind !== baseKind) return { word: "load-not-comparable" };
  const lighter = exact(entry.test_load).times(size).below(exact(base.test_load).times(baseSize).times("0.995"));
  return lighter ? { word: "load-lighter" } : null;
}
