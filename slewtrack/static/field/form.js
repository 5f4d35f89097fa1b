// The visit form. Every change goes into the draft, and all that is shown is worked out from that.

import { LABELS, badge, clone, confirmed, day, element, fill, go, hours, lines, onButtons, part, say } from "./dom.js";
import { showChecklist } from "./form-checklist.js";
import { attachPictures } from "./form-pictures.js";
import { followFocus, showMeasurement } from "./form-points.js";
import { dueStates, isDue, lastMeter, siteClock, stopsOf, unsentMeasurements } from "./known.js";
import { MOST_POINTS, setUpOf } from "./measurement.js";
import { urls } from "./server.js";
import { FORMAT, all, changeVisit, get, newId } from "./store.js";
import { sync } from "./sync.js";
import { TASKS, readVisit } from "./visit.js";
import { measureWear } from "./wear.js";

// Prompts wait for a pause in the typing: the "1" of "1.25" is no mistake.
const PAUSE_MS = 700;

async function knownOf(id, user) {
  const [sheet, visits] = await Promise.all([get("sheets", id), all("visits")]);
  if (!sheet) return null;
  const unsent = unsentMeasurements(sheet, visits);
  const [greases = [], checklist = []] = await Promise.all([get("lists", sheet.greases), get("lists", sheet.checklist)]);
  const [meter, wear] = [lastMeter(sheet, visits), measureWear(sheet, unsent)];
  return { sheet, visits, user, unsent, greases, checklist, meter, wear, due: dueStates(sheet.summary, visits) };
}

function presets(known) {
  const ticks = Object.entries(known.due).map(([task, state]) => [`do:${task}`, isDue(state) && "due"]);
  const { sheet, user } = known;
  const date = siteClock(sheet.summary.zone).date;
  return { ...setUpOf(known), ...Object.fromEntries(ticks), date, grease: sheet.grease, greased: "", backlash_unit: user.unit };
}

function newDraft(known) {
  const { sheet: { summary }, user } = known;
  return {
    format: FORMAT, id: newId(), state: "draft", author: user.key, author_name: user.name,
    ring: summary.id, machine_id: summary.machine_id, tag: summary.tag,
    values: presets(known), pictures: [], dated_at: new Date().toISOString(),
  };
}

/** Gives { node, title, update, focus }, or null if the ring is not on the device. */
export async function formPage(id, user, { draftId, replaced }) {
  let known = await knownOf(id, user);
  if (!known) return null;
  const drafts = known.visits.filter(({ state, ring, author }) => state === "draft" && ring === id && author === user.key);
  const draft = drafts.find((each) => each.id === draftId) ?? drafts[0] ?? newDraft(known);
  const { values } = draft;
  const form = clone("visit", { replaced: Boolean(replaced), refusal: lines(draft.problems) });
  let pause, saving, saved;

  // Each scan of a label opens a tab, so another form may be writing this same draft.
  const [writer, openedAt] = [newId(), draft.changed_at];
  const free = (stored) => !stored || (stored.state === "draft" && (stored.writer === writer || stored.changed_at === openedAt));

  async function keep(pictures, more) {
    if (saved) return;
    const key = draft.id;
    Object.assign(draft, { writer, changed_at: Date.now() });
    if (await changeVisit(key, (stored) => (free(stored) ? { ...draft, ...more } : undefined), pictures)) return;
    // The other keeps its version, with the pictures. What is typed here becomes a visit of its own.
    if (draft.id === key) Object.assign(draft, { id: newId(), pictures: draft.pictures.filter(({ id: each }) => pictures?.[each]) });
    await keep(pictures, more);
  }

  function show({ prompts = true, errors = false } = {}) {
    const visit = readVisit(draft, known);
    for (const task of TASKS) fill(form, { [task]: Boolean(values[`do:${task}`]) });
    if (visit.measurement) showMeasurement(form, values, known, visit.measurement);
    for (const unit of form.querySelectorAll("[data-unit-of]")) unit.textContent = values[unit.dataset.unitOf];
    fill(form, { final: Boolean(values.new_meter), logged: visit.logged.join(" · "), discard: Boolean(draft.changed_at) });
    if (prompts) showPrompts(form, visit, errors);
    return visit;
  }

  function change(fields, { typing = false } = {}) {
    // The date is that of the first entry, however long the form has stood open before it.
    if (!draft.changed_at && !("date" in fields)) {
      form.elements.date.value = values.date = siteClock(known.sheet.summary.zone).date;
      draft.dated_at = new Date().toISOString();
    }
    if ("date" in fields) draft.dated_at = null;
    Object.assign(values, fields);
    keep().catch(reportError);
    if (!typing) showValues(form, values);
    show({ prompts: !typing });
    clearTimeout(pause);
    if (typing) pause = setTimeout(show, PAUSE_MS);
  }

  async function save() {
    clearTimeout(pause);
    await picturesReady();
    const visit = show({ errors: true });
    if (visit.errors.length) return reveal(form, visit.errors[0].field);
    const held = visit.meter_doubted;
    if (visit.doubts.length && !(await confirmed("check-this", { doubts: lines(visit.doubts.map(({ text }) => text), "li"), held }))) {
      return reveal(form, visit.doubts[0].field);
    }
    const { records, date, stops, logged, done, skipped } = visit;
    const body = {
      format: FORMAT, author: draft.author, ring: id, date, records, meter_doubted: held,
      performed_by: values.performed_by?.trim() ?? "", dated_at: draft.dated_at, loaded_at: known.sheet.loaded_at,
    };
    await keep({}, { state: "waiting", body, stops, logged, done, skipped, tried: false, problems: [] });
    saved = true;
    go(`${urls.home}?saved=${draft.id}`, { replace: true });
    sync();
  }

  const picturesReady = attachPictures(form, draft, keep);
  form.addEventListener("input", ({ target: { name, type, checked, value } }) => {
    if (name === "method") change(setUpOf(known, value));
    else if (name) change({ [name]: type === "checkbox" ? checked : value }, { typing: /^text/.test(type) });
  });
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    saving ??= save().finally(() => { saving = null; });
  });
  form.addEventListener("keydown", nextFieldOnEnter);
  onButtons(form, {
    count: ({ value }) => change({ count: Math.min(Math.max(values.count + Number(value), 1), MOST_POINTS) }),
    use: ({ dataset }) => change({ [dataset.field]: dataset.value }),
    sign_of(button) {
      const input = button.closest(".point").querySelector("input");
      change({ [input.name]: input.value.startsWith("-") ? input.value.slice(1) : `-${input.value}` });
      input.focus();
    },
    async discard() {
      if (!(await confirmed("discard-draft"))) return;
      saved = true;
      await changeVisit(draft.id, (stored) => (stored?.state === "draft" ? null : undefined));
      go(urls.home);
    },
  });
  followFocus(form);
  showChecklist(form, known.checklist, draft, user);
  showRing(form, known);
  showValues(form, values);
  show();

  return {
    node: form,
    title: known.sheet.summary.tag,
    focus: known.meter && !values.meter && form.elements.meter,
    async update(what) {
      if (what !== "fleet") return;
      const before = presets(known);
      known = (await knownOf(id, user)) ?? known;
      // Newer facts renew what the app filled in, but never under a reading or over what was typed.
      const begun = Object.keys(values).some((name) => !(name in before) && !/^(meter|check:)/.test(name));
      if (!begun && Object.keys(before).every((name) => values[name] === before[name])) {
        showValues(form, Object.assign(values, presets(known)));
      }
      showRing(form, known);
      show({ prompts: false });
    },
  };
}

function showValues(form, values) {
  for (const control of form.querySelectorAll("[name]")) {
    const value = values[control.name];
    if (control.type === "checkbox") control.checked = Boolean(value);
    else if (control.type === "radio") control.checked = control.value === value;
    else if (control.value !== (value ?? "")) control.value = value ?? "";
  }
}

function showRing(form, { sheet, visits, meter, due, greases, unsent }) {
  const { summary } = sheet;
  const stops = stopsOf(summary, visits);
  fill(form, {
    tag: summary.tag,
    place: [summary.machine, summary.site, summary.model].join(" · "),
    condition: !unsent.length && badge(LABELS.condition[summary.condition], summary.condition),
    verdict: unsent.length ? say("measured-unsent") : [summary.verdict, ...summary.doubts].join(" "),
    stops: stops.length > 0,
    "stop-reasons": stops.join(" "),
    removed: !summary.in_service,
    meter: Boolean(meter),
    "meter-last": meter?.last && say("meter-last", { last: hours(meter.last), date: day(meter.date) }),
    torque: sheet.torque,
    "open-findings": sheet.findings.length && say("open-findings", { findings: sheet.findings.join(", ") }),
  });
  part(form, "greases").replaceChildren(...greases.map((name) => new Option(name)));
  part(form, "ring-page").href = urls.ringPage.replace("0", summary.id);
  for (const [task, state] of Object.entries(due)) {
    const label = state === "done" ? say("done-unsent") : LABELS.state[state];
    fill(form, { [`state-${task}`]: badge(label, isDue(state) ? state : "plain"), [`due-${task}`]: state !== "done" && summary.due[task].sentence });
  }
}

/** An empty task is an error only once saving is tried. */
function showPrompts(form, { errors, doubts, stops }, onSaving) {
  fill(form, { alarm: stops.length > 0, "alarm-reasons": stops.join(" "), error: onSaving && errors[0]?.text });
  const shown = [...errors.map((error) => ({ ...error, tone: "error" })), ...doubts].filter(({ field }) => field && !field.startsWith("do:"));
  for (const holder of form.querySelectorAll(".field, .point")) {
    const control = holder.querySelector("[name]");
    const { text = "", tone = "warning", meant, meantUnit } = shown.find(({ field }) => field === control?.name) ?? {};
    if ((holder.dataset.prompt ?? "") === text) continue;
    holder.dataset.prompt = text;
    holder.querySelector(".prompt")?.remove();
    control.setAttribute("aria-invalid", Boolean(text) && tone === "error");
    if (!text) continue;
    const prompt = holder.appendChild(clone("prompt", { text, check: tone === "warning" }));
    prompt.classList.add(tone);
    if (meant || meantUnit) {
      const button = Object.assign(element("button", say(meant ? "gauge-shows" : "gauge-unit", { guess: meant ?? meantUnit })), { type: "button" });
      Object.assign(prompt.appendChild(button).dataset, { do: "use", field: meant ? control.name : "unit", value: meant ?? meantUnit });
    }
  }
}

function reveal(form, field) {
  const control = field && form.elements[field];
  if (!control) return;
  control.closest("details")?.setAttribute("open", "");
  control.focus();
  control.scrollIntoView({ block: "center" });
}

/** The keypad's Enter moves on. Saving by accident, half-way round the ring, would be a nuisance. */
function nextFieldOnEnter(event) {
  if (event.key !== "Enter" || event.target.type !== "text") return;
  event.preventDefault();
  const fields = [...event.target.closest("section").querySelectorAll("input[inputmode]")];
  const next = fields.slice(fields.indexOf(event.target) + 1).find((field) => field.offsetParent && !field.closest("details:not([open])"));
  if (next) next.focus();
  else event.target.blur();
}
