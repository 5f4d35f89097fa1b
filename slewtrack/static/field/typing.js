// What was typed, as a plain decimal, whatever the browser's language. Each gives null if it cannot tell.

// The zeros of the Arabic, Persian, Devanagari, Bengali and Thai keypads.
const ZEROS = [0x660, 0x6f0, 0x966, 0x9e6, 0xe50];

function latin(text) {
  return text.normalize("NFKC").trim().replace(/[−–]/g, "-").replace(/٫/g, ".").replace(/\p{Nd}/gu, (digit) => {
    const zero = ZEROS.find((first) => digit.codePointAt(0) >= first && digit.codePointAt(0) < first + 10);
    return zero ? digit.codePointAt(0) - zero : digit;
  });
}

/** A gauge reading. A comma is always the decimal point: no clearance runs into thousands. */
export function reading(text) {
  const found = /^\+?(-?)(\d{0,6})(?:[.,](\d{0,6}))?$/.exec(latin(text));
  if (!found || !(found[2] || found[3])) return null;
  return `${found[1]}${Number(found[2])}${found[3] ? `.${found[3]}` : ""}`;
}

/** An hour meter shows tenths, so three digits after a separator can only be thousands. */
export function meter(text) {
  const found = /^(\d{1,7}|[1-9]\d{0,2}([., '])\d{3}(?:\2\d{3})?)(?:([.,])(\d?))?$/.exec(latin(text));
  if (!found || (found[2] && found[2] === found[3])) return null;
  const whole = Number(found[1].replace(/\D/g, ""));
  return whole < 1e7 ? `${whole}${found[4] ? `.${found[4]}` : ""}` : null;
}

/** A load or a distance, above 0. "1,500" could be 1.5 or 1500, so it is neither. */
export function amount(text) {
  const value = /^[1-9]\d{0,2}[.,]\d{3}$/.test(latin(text)) ? null : reading(text);
  return Number(value) > 0 && !/\.\d{4}/.test(value) ? value : null;
}
