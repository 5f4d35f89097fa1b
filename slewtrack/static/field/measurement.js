// The clearance part of a visit: which points to ask for, and what their readings say.

import { constants, length, say } from "./dom.js";
import { baseDoubt, loadDoubt, readingDoubt } from "./doubts.js";
import { measureWear } from "./wear.js";
import * as typing from "./typing.js";

export const MOST_POINTS = 16;
const LOAD_UNITS = constants("load-units");
const naturally = new Intl.Collator("en", { numeric: true }).compare;

/** The set-up to repeat, as the form's values. The unit and gauge are those of the last measurement. */
export function setUpOf({ wear, user }, method = wear.steps.at(-1)?.entry.task ?? "tilting") {
  const base = wear.bases[method]?.entry;
  const last = wear.steps.findLast((step) => step.entry.task === method)?.entry;
  const names = Object.keys(base?.points ?? {});
  return {
    method,
    unit: last?.unit ?? user.unit,
    gauge: last?.gauge ?? "",
    setup: base?.setup ?? "",
    test_load: base?.test_load ?? "",
    test_load_unit: base?.test_load_unit ?? (user.unit === "mm" ? "kg" : "lb"),
    gauge_radius_mm: base?.gauge_radius_mm ?? "",
    count: Math.min(new Set(names.map(positionOf)).size || 4, MOST_POINTS),
    sides: names.some((name) => name !== positionOf(name)),
    new_base: false,
  };
}

export const positionOf = (name) => name.replace(/ (boom|counterweight)$/, "");
export const fieldOf = (values, name) => `point:${values.method}:${name}`;

function pointNames(values, base) {
  if (base) {
    // A reading stays in sight even if the base has changed since it was typed.
    const prefix = fieldOf(values, "");
    const typed = Object.keys(values).filter((field) => field.startsWith(prefix) && values[field]);
    return [...new Set([...base.readings.keys(), ...typed.map((field) => field.slice(prefix.length))])].sort(naturally);
  }
  const positions = Array.from({ length: values.count }, (_, index) => String(index + 1));
  return values.sides ? positions.flatMap((name) => [`${name} boom`, `${name} counterweight`]) : positions;
}

/** Gives { record, base, points, step, wear }, and tells `report` of errors and doubts. No reading, no record. */
export function readMeasurement(values, known, when, report) {
  const { method: task, unit } = values;
  const present = known.wear.bases[task];
  const base = values.new_base ? null : present;
  const record = { task, unit, points: {}, gauge: values.gauge.trim(), setup: values.setup.trim() };
  if (present && values.new_base) record.result = "baseline";
  for (const field of task === "tilting" ? ["test_load", "gauge_radius_mm"] : ["test_load"]) {
    if (!values[field].trim()) continue;
    // What was copied from the base is a plain decimal already.
    record[field] = values[field] === present?.entry[field] ? values[field] : typing.amount(values[field]);
    if (!record[field]) report.error(field, say("amount-unreadable"));
  }
  if (record.test_load) record.test_load_unit = values.test_load_unit;

  const points = pointNames(values, base).map((name) => {
    const field = fieldOf(values, name);
    const last = known.wear.steps.findLast((step) => step.base === base && step.entry.mm.has(name))?.entry;
    const typed = (values[field] ?? "").trim();
    const value = typing.reading(typed);
    if (typed && (value === null || (task === "tilting" && value.startsWith("-")))) {
      report.error(field, say(value === null ? "reading-unreadable" : "reading-negative"));
    } else if (typed) {
      record.points[name] = value;
      const doubt = last
        ? readingDoubt(known.sheet, known.wear, task, value, unit, last.mm.get(name))
        : task === "tilting" && baseDoubt(known.sheet, known.wear, value, unit, record.gauge_radius_mm);
      if (doubt) report.doubt(field, prompt(doubt, name, value, unit), doubt);
    }
    return { name, field, base: base?.readings.get(name), last: last === base?.entry ? null : last?.mm.get(name) };
  });
  if (!Object.keys(record.points).length) return { base, points };

  const expected = base ? [...base.entry.mm.keys()].sort(naturally) : points.map(({ name }) => name);
  const missed = expected.filter((name) => !Object.hasOwn(record.points, name));
  if (missed.length) report.doubt(null, say(base ? "points-missed" : "base-incomplete", { points: missed.join(", ") }));
  const load = base && loadDoubt(LOAD_UNITS, base.entry, record);
  if (load) report.doubt("test_load", say(load.word));
  if (record.result) report.doubt(null, say("base-replaced"));

  const wear = measureWear(known.sheet, [...known.unsent, { ...record, ...when, typed: true }]);
  const step = wear.steps.find(({ entry }) => entry.typed);
  return { record, base, points, step, wear, complete: !load && !(base && missed.length) };
}

function prompt({ word, before, top, meant, meantUnit }, point, value, unit) {
  const figures = { point, value: `${value}\u00a0${unit}`, before: before && length(before, unit) };
  const guess = meant ? `${meant}\u00a0${unit}` : meantUnit && `${value}\u00a0${meantUnit}`;
  return `${say(word, { ...figures, top: top && length(top, unit) })} ${guess ? say("meant", { guess }) : say("check-unit")}`;
}
