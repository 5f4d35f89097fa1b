// Wear and the share of the limit, as inspections/rules/wear.py and share.py work them out.
// A test holds the two to the same cases. Where the page cannot know what the server will, it shows the worse.

import { ZERO, exact, max, min, toMm } from "./exact.js";

const LATE_BASE_HOURS = 100;
const THRESHOLDS = [["at_limit", "1"], ["critical", "0.9"], ["watch", "0.75"]];

/** "watch", "critical" or "at_limit". Below those, only the server says whether a ring is ok. */
export const conditionAt = (share) => THRESHOLDS.find(([, least]) => share && !share.below(least))?.[0] ?? "";

/** The whole percent that the server's pages show: rounded as stored, then as shown, but never up to a threshold. */
export function percent(share) {
  const rounded = (value, places, step) => {
    const near = exact(value.written(0, places));
    return conditionAt(near) === conditionAt(value) ? near : near.minus(step);
  };
  return Number(rounded(rounded(share, 3, "0.001"), 2, "0.01").times(100).written(0, 0));
}

/**
 * The sheet's measurements and `added`, which the server has not seen, one step each.
 * Gives { steps, bases, share, mm }; each step has { entry, base, points: Map(name, { mm, share }), share, mm }.
 */
export function measureWear(sheet, added = []) {
  const entries = inOrder(sheet, [...sheet.measurements, ...added.map((entry) => withHours(sheet, entry))]);
  const late = entries.find((entry) => entry.task === "tilting")?.late;
  const [one, other = one] = (late === undefined ? [true, false] : [late]).map((each) => run(sheet, entries, each));
  one.steps.forEach((step, index) => {
    for (const [name, point] of step.points) point.share = max(point.share, other.steps[index].points.get(name).share);
    step.share = max(step.share, other.steps[index].share);
  });
  return { ...one, share: max(one.share, other.share) };
}

function withHours({ meter }, entry) {
  if (entry.meter == null || meter?.hours == null) return entry;
  const hours = max(exact(entry.meter).minus(meter.last).plus(meter.hours), ZERO);
  const early = meter.hours_are_age && !hours.above(LATE_BASE_HOURS);
  return { ...entry, hours, metered: true, late: early ? false : undefined };
}

function inOrder({ meter }, entries) {
  const firstDay = {};
  const lastHours = meter?.date ? { [meter.date]: meter.hours } : {};
  for (const { task, date, hours } of entries) {
    if (!(firstDay[task] <= date)) firstDay[task] = date;
    lastHours[date] = max(lastHours[date], hours);
  }
  const keyed = entries.map((entry) => {
    const named = Object.entries(entry.points).sort(([a], [b]) => compare(a, b));
    const mm = new Map(named.map(([name, value]) => [name, toMm(value, entry.unit)]));
    const last = (entry.result === "baseline") !== (entry.date === firstDay[entry.task]);
    const hours = (entry.metered ? entry.hours : lastHours[entry.date]) ?? 0;
    const mean = [...mm.values()].reduce((sum, value) => sum.plus(value)).over(mm.size);
    const key = [entry.date, entry.time ?? (last ? "24" : "00:00:00"), last, exact(hours), entry.task !== "tilting", mean];
    return { ...entry, mm, key: [key, [...mm], exact(entry.gauge_radius_mm ?? 0), exact(entry.test_load ?? 0)] };
  });
  return keyed.sort((a, b) => compare(a.key, b.key));
}

function compare(a, b) {
  if (!Array.isArray(a)) return a.compare ? a.compare(b) : (a > b) - (a < b);
  return a.reduce((found, item, index) => found || (index < b.length ? compare(item, b[index]) : 1), 0)
    || a.length - b.length;
}

function run(sheet, entries, late) {
  const wear = { steps: [], bases: {}, first: null, mm: null, share: null };
  for (const entry of entries) {
    if (!wear.bases[entry.task] || entry.result === "baseline") startBase(wear, sheet, entry, late);
    const step = compareWithBase(wear, sheet, entry);
    wear.steps.push(step);
    wear.mm = max(wear.mm, step.mm);
    wear.share = max(wear.share, step.share);
  }
  return wear;
}

function startBase(wear, sheet, entry, late) {
  const carried = new Map([...entry.mm.keys()].map((name) => [name, wear.mm ?? ZERO]));
  const base = { entry, later: entry.task in wear.bases, readings: new Map(entry.mm), carried };
  wear.bases[entry.task] = base;
  if (entry.task !== "tilting" || base.later) return;
  const unworn = new Map(entry.mm);
  for (const [name, reading] of sheet.as_new_mm == null ? [] : entry.mm) {
    carried.set(name, max(carried.get(name), atRaceway(sheet, reading, entry.gauge_radius_mm).minus(sheet.as_new_mm)));
    const least = min(reading, sheet.as_new_mm);
    unworn.set(name, least.equals(0) ? reading : least);
  }
  wear.first = { points: unworn, late };
}

export const atRaceway = (sheet, reading, radius) =>
  radius && sheet.raceway_mm ? reading.times(sheet.raceway_mm).over(radius).over(2) : reading;

function compareWithBase(wear, sheet, entry) {
  const base = wear.bases[entry.task];
  const baseRadius = base.entry.gauge_radius_mm;
  const points = new Map();
  const added = [...entry.mm.keys()].filter((name) => !base.readings.has(name));
  for (const [name, reading] of entry.mm) {
    if (added.includes(name)) {
      base.readings.set(name, reading);
      base.carried.set(name, wear.mm ?? ZERO);
    }
    const first = base.readings.get(name);
    let growth = reading.minus(first).abs();
    if (entry.task === "tilting") {
      const play = atRaceway(sheet, reading, entry.gauge_radius_mm || baseRadius);
      const firstPlay = atRaceway(sheet, first, baseRadius);
      growth = max(ZERO, atRaceway(sheet, reading, baseRadius).minus(firstPlay), play.minus(firstPlay));
    }
    const mm = base.carried.get(name).plus(growth);
    points.set(name, { mm, share: shareOf(sheet.limit, wear.first, base, name, reading, mm) });
  }
  const highest = (key) => max(...[...points.values()].map((point) => point[key]));
  for (const name of added) base.carried.set(name, max(highest("mm"), wear.mm));
  return { entry, base, points, mm: highest("mm"), share: highest("share") };
}

function shareOf(limit, first, base, name, reading, worn) {
  if (!limit) return null;
  const ofWear = (point) => {
    const allowed = allowedWear(limit, first, point);
    return allowed && worn.over(allowed);
  };
  if (base.entry.task !== "tilting" || !first) return ofWear(null);
  if (limit.kind !== "total") return ofWear(name);
  const unworn = base.readings.get(name).minus(base.carried.get(name));
  const fromZero = first.late || !unworn.below(limit.value);
  const share = fromZero ? reading.over(limit.value) : worn.over(exact(limit.value).minus(unworn));
  const carried = base.later || base.carried.get(name).above(0);
  return max(share, carried ? ofWear(null) : null, reading.below(limit.value) ? null : 1);
}

/** The wear that takes a point to the limit; with no point named, the most that any may have. */
export function allowedWear(limit, first, name = null) {
  const value = exact(limit.value);
  if (limit.kind === "increase") return value;
  if (!first) return null;
  const bases = [...first.points.values()];
  if (limit.kind === "total") return min(...bases).below(value) ? value.minus(min(...bases)) : null;
  const usable = bases.filter((base) => base.above(0));
  if (!usable.length) return null;
  const own = first.points.get(name);
  return value.minus(1).times(name === null ? max(...usable) : own?.above(0) ? own : min(...usable));
}
