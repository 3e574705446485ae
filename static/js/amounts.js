// Exact amounts for showing sums as people type. Each is a BigInt count of 10^-PLACES.
// The server works everything out again, and only its figures are kept.

const PLACES = 18;
export const ONE = 10n ** BigInt(PLACES);
// The same forms as `typed_number` reads on the server.
const DIGITS = String.raw`((?:[1-9]\d{0,2}(?:,\d{3})+|\d+)(?:\.\d*)?|\.\d+)`;
const NUMBER = new RegExp(String.raw`^(?:(?:[-+] ?£?|£ ?[-+]?)? ?${DIGITS}|£? ?\( ?£? ?${DIGITS} ?\))$`);

// Reads a typed amount. Returns null for a blank, and undefined for text that is not a number.
export function parse(typed) {
  const text = typed.trim().replace(/\s+/g, " ").replace(/[−–]/g, "-");
  if (!text) return null;
  if (/^(-|—|nil)$/i.test(text)) return 0n;
  const [, signed, bracketed] = NUMBER.exec(text) ?? [];
  if (!(signed || bracketed)) return undefined;
  const [whole, part = ""] = (signed ?? bracketed).replaceAll(",", "").split(".");
  const size = BigInt(whole + part.padEnd(PLACES, "0").slice(0, PLACES));
  return /[-(]/.test(text) ? -size : size;
}

// Reads text as the server would for this cell. Returns undefined if it would be refused.
export function accepted(text, { dataset: { min, max, places } }) {
  const figure = parse(text);
  if (figure === null || figure === undefined) return figure;
  const isTooFine = /[1-9]/.test(text.split(".")[1]?.slice(places) ?? "");
  return isTooFine || figure < parse(min) || figure > parse(max) ? undefined : figure;
}

export const isRefused = (cell) => accepted(cell.value, cell) === undefined;

// The figure that a cell counts for, or null. A refused cell keeps the one that was saved.
export const figureIn = (cell) => accepted(isRefused(cell) ? cell.defaultValue : cell.value, cell) ?? null;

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
