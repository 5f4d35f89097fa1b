// What the device knows of a ring: its sheet, and on top of that the visits which the server has yet to get.

import { daysBetween } from "./doubts.js";

const SOON_DAYS = 14;
export const METHODS = ["tilting", "depression"];
const clocks = {};

/** The site's own date and time, wherever the device thinks it is. */
export function siteClock(zone) {
  const format = (timeZone) => new Intl.DateTimeFormat("sv", { timeZone, dateStyle: "short", timeStyle: "medium" });
  try {
    clocks[zone] ??= format(zone);
  } catch {
    clocks[zone] = format(undefined); // a zone that is newer than the browser
  }
  const [date, time] = clocks[zone].format(Date.now()).split(" ");
  return { date, time };
}

export const unsent = (visits) =>
  visits.filter((visit) => visit.state === "waiting" && !visit.stored).sort((a, b) => a.changed_at - b.changed_at);

/** Why the ring must stop. A refused visit counts too: what it found is no less true. */
export const stopsOf = (summary, visits) => [...new Set([
  ...summary.stops,
  ...visits.filter((visit) => visit.ring === summary.id && visit.body && !visit.stored).flatMap(({ stops }) => stops),
])];

/** Each task's state today: "overdue", "soon", "ok", or "done" by a visit that waits on the device. */
export function dueStates(summary, visits, today = siteClock(summary.zone).date) {
  const done = unsent(visits).filter((visit) => visit.ring === summary.id).flatMap((visit) => visit.done);
  const state = (task, due) => {
    if (done.includes(task)) return "done";
    if (due.state === "overdue" || today > due.date) return "overdue";
    const near = !summary.laid_up && (today >= due.expected || daysBetween(today, due.date) <= SOON_DAYS);
    return near ? "soon" : due.state;
  };
  return Object.fromEntries(Object.entries(summary.due).map(([task, due]) => [task, state(task, due)]));
}

export const isDue = (state) => state === "overdue" || state === "soon";

export function lastMeter(sheet, visits) {
  let known = sheet.meter;
  for (const { machine_id: machine, body } of known ? unsent(visits) : []) {
    const last = body.records.findLast((record) => record.meter != null)?.meter;
    if (machine === sheet.summary.machine_id && last && !body.meter_doubted && !(body.date < known.date)) {
      known = { ...known, last, date: body.date };
    }
  }
  return known;
}

/** A visit's measurement as wear.js takes it. A meter reading that the server may set aside is left out. */
export function measurementOf({ date, records, meter_doubted: doubted }) {
  const record = records.find(({ task }) => METHODS.includes(task));
  const trusted = !doubted && !records.some(({ task }) => task === "meter replaced");
  return record && { ...record, date, meter: trusted ? record.meter : null };
}

export const unsentMeasurements = (sheet, visits) => unsent(visits)
  .filter(({ id, ring }) => ring === sheet.summary.id && !sheet.measurements.some(({ visit }) => visit === id))
  .map(({ body }) => measurementOf(body))
  .filter(Boolean);
