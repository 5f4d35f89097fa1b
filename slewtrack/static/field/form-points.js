// The clearance card: the ring with its points, a field for each, and the wear so far.

import { LABELS, badge, clone, day, figure, fill, length, part, say } from "./dom.js";
import { positionOf } from "./measurement.js";
import { conditionAt, percent } from "./wear.js";

const RADIUS = 78;
const shareText = (share) => `${percent(share)}\u00a0%`;
const pointLabel = (name) =>
  name === positionOf(name) ? name : say(`point-${name.split(" ").at(-1)}`, { point: positionOf(name) });

export function showMeasurement(form, values, known, { base, points, step, wear }) {
  const { unit, method } = values;
  const list = part(form, "points");
  const layout = points.map(({ field }) => field).join("\n");
  if (list.dataset.layout !== layout) {
    list.dataset.layout = layout;
    list.replaceChildren(...points.map((point) => pointRow(point, values)));
    drawRing(form, points);
  }
  points.forEach((point, index) => {
    const { mm, share } = step?.points.get(point.name) ?? {};
    const shown = mm && (base || mm.above(0) || share?.above(0));
    const row = fill(list.children[index], {
      unit,
      base: point.base && say("base-was", { value: figure(point.base, unit) }),
      last: point.last && say("last-was", { value: figure(point.last, unit) }),
      wear: shown && say("point-wear", { wear: length(mm, unit) }),
      share: shown && share && badge(shareText(share), conditionAt(share) || "plain"),
      sign: method === "depression",
    });
    row.dataset.condition = mm ? conditionAt(share) || "read" : "";
  });
  for (const marker of part(form, "markers").children) {
    const states = [...list.children].filter((row) => row.dataset.position === marker.dataset.position).map((row) => row.dataset.condition);
    marker.setAttribute("class", `marker ${["at_limit", "critical", "watch", "", "read"].find((state) => states.includes(state))}`);
  }

  const present = known.wear.bases[method];
  const load = base?.entry.test_load && `${base.entry.test_load}\u00a0${base.entry.test_load_unit}`;
  const radius = base?.entry.gauge_radius_mm;
  fill(form, {
    repeat: base && [
      say("repeat-base", { date: day(base.entry.date) }),
      load && say("repeat-load", { load }),
      radius && say("repeat-radius", { radius }),
      base.entry.setup,
    ].filter(Boolean).join(" "),
    "first-base": !present,
    layout: !base,
    count: String(values.count),
    "new-base": Boolean(present),
    radius: method === "tilting",
    "steps-tilting": method === "tilting",
    "steps-depression": method === "depression",
  });
  showTotal(form, known, step, wear, unit);
}

function pointRow({ name, field }, values) {
  const row = clone("point", { name: pointLabel(name) });
  const input = Object.assign(row.querySelector("input"), { name: field, value: values[field] ?? "" });
  input.setAttribute("aria-label", say("point", { point: pointLabel(name) }));
  row.dataset.position = positionOf(name);
  row.classList.toggle("named", name.length > 3);
  return row;
}

function drawRing(form, points) {
  const positions = [...new Set(points.map(({ name }) => positionOf(name)))];
  part(form, "markers").replaceChildren(...positions.map((position, index) => {
    const marker = clone("marker").firstElementChild;
    const angle = (2 * Math.PI * index) / positions.length;
    const scale = Math.min(1, 14 / positions.length);
    marker.setAttribute("transform", `translate(${RADIUS * Math.sin(angle)} ${-RADIUS * Math.cos(angle)}) scale(${scale})`);
    marker.querySelector("text").textContent = position.slice(0, 2);
    marker.dataset.position = position;
    marker.onclick = () => form.elements[points.find(({ name }) => positionOf(name) === position).field].focus();
    return marker;
  }));
}

/** Lights the marker of the point that is being typed. */
export function followFocus(form) {
  form.addEventListener("focusin", ({ target }) => {
    const position = target.closest("[data-position]")?.dataset.position;
    for (const marker of part(form, "markers").children) marker.toggleAttribute("data-current", marker.dataset.position === position);
  });
}

function showTotal(form, { sheet }, step, wear, unit) {
  const share = wear?.share;
  const condition = conditionAt(share);
  const shown = step && (wear.steps.length > 1 || share?.above(0));
  const amount = shown && length(wear.mm, unit);
  const sentences = shown ? [
    say(sheet.summary.at_least ? "wear-at-least" : "wear-is", { wear: amount }),
    share ? say("limit-from", { source: sheet.limit.source }) : say("limit-unknown"),
    (share && step.share ? step.share.below(share) : step.mm.below(wear.mm)) && say("highest-counts", { wear: length(step.mm, unit) }),
    sheet.raceway_mm && (step.entry.gauge_radius_mm || step.base.entry.gauge_radius_mm) && step.entry.task === "tilting" && say("scaled"),
  ] : [];
  part(form, "dial").className = `dial ${condition}`;
  fill(form, {
    percent: shown && (share ? shareText(share) : amount),
    "percent-of": shown && (condition ? LABELS.condition[condition] : say(share ? "of-limit" : "of-wear")),
    total: sentences.filter(Boolean).join(" "),
  });
}
