// Exact fractions. In binary floating point, 1.42 - 0.12 falls just short of a 1.30 limit.

export class Exact {
  constructor(top, bottom = 1n) {
    [this.top, this.bottom] = bottom < 0n ? [-top, -bottom] : [top, bottom];
  }

  plus(other) {
    const { top, bottom } = exact(other);
    return new Exact(this.top * bottom + top * this.bottom, this.bottom * bottom);
  }

  minus(other) { return this.plus(exact(other).times(-1)); }

  times(other) {
    const { top, bottom } = exact(other);
    return new Exact(this.top * top, this.bottom * bottom);
  }

  over(other) {
    const { top, bottom } = exact(other);
    return new Exact(this.top * bottom, this.bottom * top);
  }

  compare(other) {
    const { top } = this.minus(other);
    return top > 0n ? 1 : top < 0n ? -1 : 0;
  }

  above(other) { return this.compare(other) > 0; }
  below(other) { return this.compare(other) < 0; }
  equals(other) { return this.compare(other) === 0; }
  abs() { return this.top < 0n ? this.times(-1) : this; }

  /** Rounded half up to `most` decimals, and written with at least `fewest`. */
  written(fewest, most) {
    const scaled = (2n * this.abs().top * 10n ** BigInt(most) + this.bottom) / (2n * this.bottom);
    const digits = String(scaled).padStart(most + 1, "0");
    const whole = digits.slice(0, digits.length - most);
    const decimals = digits.slice(whole.length).replace(/0+$/, "").padEnd(fewest, "0");
    return (this.top < 0n && scaled ? "-" : "") + whole + (decimals && `.${decimals}`);
  }
}

/** From a plain decimal such as "-0.057". Null stays null. */
export function exact(value) {
  if (value instanceof Exact) return value;
  if (value == null) return null;
  const [whole, decimals = ""] = String(value).split(".");
  return new Exact(BigInt(whole + decimals), 10n ** BigInt(decimals.length));
}

export const ZERO = exact(0);

const extreme = (sign) => (...values) =>
  values.filter((value) => value != null).map(exact)
    .reduce((best, value) => (best === null || value.compare(best) === sign ? value : best), null);

/** These pass over nulls, and give null if nothing else is left. */
export const max = extreme(1);
export const min = extreme(-1);

export const MM_PER_UNIT = { mm: exact(1), in: exact("25.4"), thou: exact("0.0254") };
export const toMm = (value, unit) => exact(value).times(MM_PER_UNIT[unit]);
