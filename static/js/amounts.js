// Exact amounts for showing sums as people type. Each is a BigInt count of 10^-PLACES.
// The server works everything out again, and only its figures are kept.

const PLACES = 18;
export const ONE = 10n ** BigInt(PLACES);
const NUMBER = /^(?<before>[-+(£\s]*)(?<whole>[1-9]\d{0,2}(?:,\d{3})+|\d*)(?:\.(?<part>\d*))?(?<after>\s*\))?$/;

// Reads a typed amount. Returns null for a blank, and undefined for text that is not a number.
export function parse(typed) {
  const text = typed.trim().replace(/[−–—]/g, "-");
  if (!text) return null;
  if (/^(£?\s*-|nil)$/i.test(text)) return 0n;
  const { before, whole, part = "", after } = NUMBER.exec(text)?.groups ?? {};
  if (!(whole || part) || before.includes("(") !== Boolean(after)) return undefined;
  const size = BigInt(whole.replaceAll(",", "") + part.padEnd(PLACES, "0").slice(0, PLACES));
  return /[-(]/.test(before) ? -size : size;
}

// Rounds a half away from zero. `scale` is how 1 is represented, which is larger for a product.
export function round(value, places, scale = ONE) {
  const step = scale / 10n ** BigInt(places);
  const size = ((value < 0n ? -value : value) + step / 2n) / step;
  return (value < 0n ? -size : size) * (ONE / 10n ** BigInt(places));
}

export function plain(value, places) {
  const exact = round(value, places);
  const size = exact < 0n ? -exact : exact;
  return `${exact < 0n ? "-" : ""}${size / ONE}.${String(size % ONE).padStart(PLACES, "0").slice(0, places)}`;
}

export function written(value, places, prefix = "") {
  const [, sign, whole, part] = /^(-?)(\d+)(\..*)$/.exec(plain(value, places));
  return `${sign && "−"}${prefix}${BigInt(whole).toLocaleString("en-GB")}${part}`;
}

export const money = (value) => written(value, 2, "£");
export const sum = (values) => values.reduce((total, value) => total + (value ?? 0n), 0n);
