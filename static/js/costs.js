// Keeps each heading's new cost and its total to date in step, whichever is typed (CLAIM-11).
import { accepted, figureIn, isRefused, money, parse, plain, sum, written } from "./amounts.js";
import { Misfit } from "./pasting.js";
import { cells, startSheet } from "./sheet.js";

const table = document.querySelector(".costs");
const rows = [...table.tBodies[0].rows].map((row, at) => ({
  before: parse(row.dataset.before),
  added: cells[at].at(-2), // only a claim that follows another has this column
  total: cells[at].at(-1),
}));

function keepInStep({ before, added, total }, edited) {
  const source = [added, total].find((cell) => edited.includes(cell)) ?? [added, total].find(isRefused);
  // On a page that came back with errors, the saved figure is not known until the first autosave.
  if (!source || (isRefused(source) && accepted(source.defaultValue, source) === undefined)) return;
  const typed = figureIn(source) ?? 0n;
  const [other, figure] = source === added ? [total, before + typed] : [added, typed - before];
  other.value = figure ? plain(figure, 2) : "";
}

function changed(edited) {
  for (const row of rows) if (row.added) keepInStep(row, edited);
  const toDate = sum(rows.map(({ total }) => figureIn(total)));
  table.querySelector("[data-to-date]").textContent = money(toDate);
  const added = table.querySelector("[data-new]");
  if (added) added.textContent = money(toDate - sum(rows.map(({ before }) => before)));
}

function checkPaste(pasted) {
  if (rows.some(({ added, total }) => pasted.includes(added) && pasted.includes(total))) {
    throw new Misfit("Paste either what is new or the total to date, and we work out the other.");
  }
}

const rounded = (changes) => `the total by ${written(sum(changes.map(({ change }) => change)), 4, "£")}`;

startSheet({ changed, checkPaste, rounded });
