// Turns the form's values into a visit's records, with what is wrong with them and what is worth a second look.

import { LABELS, day, hours, say } from "./dom.js";
import { meterDoubt } from "./doubts.js";
import { siteClock } from "./known.js";
import { readMeasurement } from "./measurement.js";
import * as typing from "./typing.js";
import { conditionAt } from "./wear.js";

export const TASKS = ["clearance", "bolts", "lubrication", "seals", "findings", "backlash", "commissioning"];
export const taskLabel = (task) => LABELS.task[task] ?? say(task);

/** `known` is { sheet, meter, wear, unsent, checklist, user }. */
export function readVisit({ values, dated_at: datedAt }, known) {
  const visit = { records: [], errors: [], doubts: [], stops: [], logged: [], done: [], skipped: [] };
  const report = {
    error: (field, text) => visit.errors.push({ field, text }),
    doubt: (field, text, more) => visit.doubts.push({ ...more, field, text }),
  };
  const now = siteClock(known.sheet.summary.zone);
  const date = /^\d{4}-/.test(values.date) ? values.date : now.date;
  if (date !== values.date) report.error("date", say("date-missing"));
  else if (date > now.date) report.doubt("date", say("date-future", { date: day(date) }));
  else if (date < now.date && datedAt) report.doubt("date", say("date-of-draft", { date: day(date) }));

  const { meter, held, records: meterRecords } = readMeter(values, known.meter, date, report);
  const readers = {
    clearance() {
      visit.measurement = readMeasurement(values, known, { date, meter: held || values.new_meter ? null : meter }, report);
      if (conditionAt(visit.measurement.wear?.share) === "at_limit") visit.stops.push(known.sheet.at_limit);
      return [visit.measurement.record];
    },
    bolts() {
      if (values.bolts === "loose") visit.stops.push(say("stop-loose"));
      // With its time, a bolt found loose after the day's replacement still counts as loose.
      return [values.bolts && { task: "bolts", result: values.bolts, time: date === now.date ? now.time : null }];
    },
    lubrication: () => [{ task: "lubrication", result: values.greased ?? "", grease: values.grease.trim() }],
    seals() {
      if (values.seals !== "damaged") return [values.seals && { task: "seals", result: values.seals }];
      return [{ task: "finding", result: "seal" }];
    },
    findings() {
      const notes = (values.finding_notes ?? "").trim();
      const kinds = Object.keys(values).filter((field) => field.startsWith("finding:") && values[field]);
      if (!kinds.length && (notes || values.stop)) kinds.push("finding:other");
      if (values.stop) visit.stops.push(say("stop-finding"));
      if (kinds.includes("finding:seal")) visit.records = visit.records.filter(({ result }) => result !== "seal");
      return kinds.map((kind) => ({ task: "finding", result: kind.split(":")[1], stop: Boolean(values.stop), notes }));
    },
    backlash() {
      const points = readNumbers(values, [1, 2, 3, 4].map((point) => [point, `backlash:${point}`]), report);
      return [Object.keys(points).length && { task: "backlash", unit: values.backlash_unit, points }];
    },
    commissioning: () => [readChecklist(values, known.checklist, report)],
  };
  for (const task of TASKS.filter((each) => values[`do:${each}`])) {
    const records = readers[task]().filter(Boolean);
    visit.records.push(...records);
    if (records.length) visit.logged.push(taskLabel(task));
    // A task that the app ticked may be left alone. One that the technician ticked was meant to be filled in.
    else if (values[`do:${task}`] === "due") visit.skipped.push(taskLabel(task));
    else report.error(`do:${task}`, say("task-empty", { task: taskLabel(task) }));
    const partly = { clearance: !visit.measurement?.complete, bolts: values.bolts === "loose", lubrication: values.greased === "gear" };
    if (records.length && !partly[task]) visit.done.push(task);
  }

  if (meter) visit.logged.unshift(say("meter-logged", { meter: hours(meter) }));
  if (meter && !visit.records.length && !meterRecords.length) meterRecords.push({ task: "meter", meter });
  // On the day of a new meter, a bare figure could be either meter's. The work then takes that day's last reading.
  visit.records = [...meterRecords, ...visit.records.map((record) => ({ ...record, meter: values.new_meter ? null : meter }))];
  if (!visit.records.length) report.error(null, say("nothing-to-save"));
  addNotes(visit, values);
  return { ...visit, date, meter_doubted: held };
}

function readMeter(values, last, date, report) {
  const read = (field) => {
    const typed = (values[field] ?? "").trim();
    const value = typing.meter(typed);
    if (typed && !value) report.error(field, say("meter-unreadable"));
    return value;
  };
  if (!last) return { meter: null, held: false, records: [] };
  const meter = read("meter");
  const [field, checked] = values.new_meter ? ["final_meter", read("final_meter")] : ["meter", meter];
  if (!meter && values.new_meter) report.error("meter", say("meter-new-missing"));
  else if (!meter) report.doubt(null, say("meter-missing"));
  const doubt = checked && meterDoubt(last, checked, date);
  if (doubt) {
    const figures = Object.fromEntries(["gain", "most", "usual"].map((name) => [name, hours(doubt[name] ?? 0)]));
    const text = say(doubt.word, { ...figures, value: hours(checked), last: hours(last.last), date: day(last.date) });
    report.doubt(field, text, { held: doubt.held });
  }
  const records = values.new_meter ? [checked && { task: "meter", meter: checked }, { task: "meter replaced", meter }] : [];
  return { meter, held: Boolean(doubt?.held), records: records.filter(Boolean) };
}

function readNumbers(values, fields, report) {
  const numbers = {};
  for (const [name, field] of fields.filter(([, each]) => values[each]?.trim())) {
    const value = typing.reading(values[field]);
    if (value === null || value.startsWith("-")) report.error(field, say("reading-unreadable"));
    else numbers[name] = value;
  }
  return numbers;
}

function readChecklist(values, checklist, report) {
  const fields = (...kinds) => checklist.filter(({ kind }) => kinds.includes(kind)).map(({ name }) => [name, `check:${name}`]);
  const texts = (...kinds) =>
    Object.fromEntries(fields(...kinds).map(([name, field]) => [name, values[field]?.trim()]).filter(([, text]) => text));
  const details = { ...readNumbers(values, fields("number"), report), ...texts("text", "answer") };
  return Object.keys(details).length && { task: "commissioning", details: { ...details, ...texts("unit") } };
}

/** The visit's notes go with its first piece of work, and a confirmed reading says so on its measurement. */
function addNotes({ records, doubts }, values) {
  const add = (record, text) => {
    if (record && text) record.notes = [record.notes, text].filter(Boolean).join("\n");
  };
  add(records.find(({ task }) => !task.startsWith("meter")) ?? records[0], values.notes?.trim());
  if (doubts.some(({ field }) => field?.startsWith("point:"))) {
    add(records.find(({ task }) => task === values.method), say("readings-confirmed"));
  }
}
