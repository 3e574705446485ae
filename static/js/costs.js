// Keeps each heading's new cost and its total to date in step, whichever is typed (CLAIM-11).
import { money, parse, plain, sum } from "./amounts.js";

const table = document.querySelector(".costs");
const rows = [...table.querySelectorAll("[data-before]")].map((row) => ({
  before: parse(row.dataset.before),
  added: row.querySelector("[name$=_new]"),
  total: row.querySelector("input:not([name$=_new])"),
}));

function showTotals() {
  const toDate = sum(rows.map(({ total }) => parse(total.value)));
  table.querySelector("[data-to-date]").textContent = money(toDate);
  const added = table.querySelector("[data-new]");
  if (added) added.textContent = money(toDate - sum(rows.map(({ before }) => before)));
}

table.addEventListener("input", ({ target }) => {
  const { before, added, total } = rows.find((row) => [row.added, row.total].includes(target));
  const typed = parse(target.value);
  if (added && typed !== undefined) {
    const [other, figure] = target === added ? [total, before + (typed ?? 0n)] : [added, (typed ?? 0n) - before];
    other.value = figure ? plain(figure, 2) : "";
  }
  showTotals();
});
showTotals();
