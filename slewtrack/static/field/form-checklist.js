// The commissioning checklist, built from the list of fields that the server gives for the ring.

import { clone, element, fill, part } from "./dom.js";

export function showChecklist(form, checklist, { values }, user) {
  const nodes = checklist.flatMap((item, index) => {
    const name = `check:${item.name}`;
    const hint = [item.required, item.help].filter(Boolean).join(" · ");
    const field = clone(`check-${item.kind}`, { label: item.label, hint });
    for (const control of field.querySelectorAll("input, select")) control.name = name;
    if (item.kind === "unit") {
      field.querySelector("select").append(...item.choices.map((choice) => new Option(choice)));
      values[name] ??= item.choices.includes(user.unit) ? user.unit : item.choices[0];
    }
    if (item.unit_field) part(field, "unit").dataset.unitOf = `check:${item.unit_field}`;
    return item.section === checklist[index - 1]?.section ? [field] : [element("h3", item.section), field];
  });
  fill(form, { checklist: nodes });
}
