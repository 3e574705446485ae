// Works out which cells of a table a block copied from a spreadsheet belongs in. It changes nothing.
// The table's markup says what things are called, with "|" between alternatives:
//   <th data-names data-unit>  each column of inputs
//   <tr data-names>            each row
//   <th data-key>              the column that names the rows
//   <table data-only>          JSON: pairs of a heading, and what a row must have under it to belong here
import { parse } from "./amounts.js";

export class Misfit extends Error {}

export const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;
const quoted = (texts) => texts.slice(0, 8).map((text) => `“${text}”`).join(", ") + (texts.length > 8 ? " and more" : "");
// "Fuel (£)" and "fuel £" are alike, and so are "03/04/2026" and "3-4-2026". "Fuel (£/MWh)" is not.
const simplified = (text) => text.toLowerCase().replace(/[\s_()[\]/-]+/g, " ").replace(/(^| )0(?=\d)/g, "$1").trim();
const isAmong = (names, text = "") => names.split("|").some((name) => simplified(name) === simplified(text));

function isHeadingOf({ dataset: { names, unit } }, text) {
  const endings = ["", " cost", " costs"].flatMap((word) => [word, `${word} ${unit}`]);
  return names.split("|").some((name) => endings.some((ending) => isAmong(name + ending, text)));
}

export function blockIn(text) {
  // A spreadsheet quotes a cell that has a line break in it.
  const flat = text.replace(/(?<=^|[\t\n])"([^"\t]*)"(?=[\t\r\n]|$)/g, (_, inner) => inner.replace(/\s+/g, " "));
  return flat.replace(/(\r\n|\r|\n)$/, "").split(/\r\n|\r|\n/).map((line) => line.split("\t").map((cell) => cell.trim()));
}

// Each of the next two says how a block is laid out: its `lines` of figures, the position of the `key`
// that names their rows (or -1), the table's column for each position in `targets` (or -1), and `notes`.

function byHeadings([headings, ...all], targets, table, wordsKey) {
  const keys = headings.map((text) => isAmong(table.tHead.querySelector("[data-key]").dataset.key, text));
  const twice = headings.find((_, at) => (targets[at] >= 0 && targets.indexOf(targets[at]) < at) || (keys[at] && keys.indexOf(true) < at));
  if (twice) throw new Misfit(`Two columns mean “${twice}”.`);
  const key = keys.includes(true) ? keys.indexOf(true) : wordsKey;
  const only = JSON.parse(table.dataset.only ?? "[]");
  const wanted = headings.map((text) => only.find(([names]) => isAmong(names, text))?.[1]);
  const filled = key < 0 ? all : all.filter((line) => line.some(Boolean));
  const lines = filled.filter((line) => wanted.every((names, at) => !names || isAmong(names, line[at])));
  const unused = headings.filter((_, at) => targets[at] < 0 && at !== key && !wanted[at] && lines.some((line) => line[at]));
  const notes = [];
  if (lines.length < filled.length) notes.push(`Left out ${counted(filled.length - lines.length, "row")} not for this unit and day.`);
  if (unused.length) notes.push(`Took nothing from ${quoted(unused.map((text) => text || "(no heading)"))}.`);
  return { lines, key, targets, notes };
}

function byPosition(lines, key, left, room) {
  const first = lines[0].slice(key + 1).filter(Boolean);
  if (lines.length > 1 && first.length && first.every((text) => parse(text) === undefined)) {
    throw new Misfit(`No column here is headed ${quoted(first)}. Use this table’s headings, or copy only the figures.`);
  }
  const length = lines.reduce((most, line) => Math.max(most, line.length), 0);
  const width = length - key - 1;
  if (width > room) throw new Misfit(`You copied ${counted(width, "column")}, and from that cell there is room for ${room}.`);
  const targets = Array.from({ length }, (_, at) => (at === key ? -1 : left + at - key - 1));
  return { lines: key < 0 ? lines : lines.filter((line) => line.some(Boolean)), key, targets, notes: [] };
}

// Returns `edits`, each a row, a column and its text, and `notes` on whatever was left out.
export function place(block, table, top, left) {
  const rows = [...table.tBodies[0].rows];
  const columns = [...table.tHead.querySelectorAll("[data-names]")];
  const rowsByName = new Map(rows.flatMap((row, at) => row.dataset.names.split("|").map((name) => [simplified(name), at])));
  const rowNamed = (text = "") => rowsByName.get(simplified(text)) ?? -1;
  // Words name a row even with no heading over them. A bare number might be a figure.
  const filled = block.filter((line) => line.some(Boolean));
  const wordsKey = filled.length && filled.every((line) => line.length > 1 && parse(line[0]) === undefined) ? 0 : -1;
  const headed = block[0].map((text) => columns.findIndex((column) => isHeadingOf(column, text)));
  const { lines, key, targets, notes } = headed.some((column) => column >= 0)
    ? byHeadings(block, headed, table, wordsKey)
    : byPosition(block, wordsKey, left, columns.length - left);

  if (key < 0 && top + lines.length > rows.length) {
    throw new Misfit(`You copied ${counted(lines.length, "row")}, and from that cell there is room for ${rows.length - top}.`);
  }
  const places = lines.map((line, down) => (key < 0 ? top + down : rowNamed(line[key])));
  const repeated = lines.find((_, at) => places[at] >= 0 && places.indexOf(places[at]) < at);
  if (repeated) throw new Misfit(`It has more than one row for “${repeated[key]}”.`);
  const strays = lines.filter((_, at) => places[at] < 0).map((line) => line[key] ?? "");
  if (strays.length) notes.push(`This table has no row for ${quoted(strays)}.`);

  const edits = lines
    .flatMap((line, at) => line.map((text, across) => [places[at], targets[across], text]))
    .filter(([row, column]) => row >= 0 && column >= 0);
  if (!edits.length) throw new Misfit(notes.join(" ") || "It has no figures.");
  return { edits, notes };
}
