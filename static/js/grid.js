// The grid of periods: A, B and their totals, as people type.
import { ONE, figureIn, money, parse, round, sum, written } from "./amounts.js";
import { cells, startSheet } from "./sheet.js";

const table = document.querySelector(".grid");
const rows = [...table.tBodies[0].rows];
const [SAVINGS, VOLUME, TLM] = [5, 6, 7];

function show(row, texts) {
  row.querySelectorAll("[data-sum]").forEach((cell, at) => (cell.textContent = texts[at]));
}

function work(row, inputs) {
  const figures = inputs.map(figureIn);
  const volume = figures[VOLUME] ?? 0n;
  const price = parse(volume > 0n ? row.dataset.sell : row.dataset.buy);
  const multiplier = ("suspended" in row.dataset ? null : figures[TLM]) ?? ONE;
  const a = sum(figures.slice(0, SAVINGS)) - (figures[SAVINGS] ?? 0n);
  const b = round(volume * price * multiplier, 2, ONE ** 3n);
  const blank = figures.slice(0, TLM).every((figure) => figure === null);
  show(row, [a, b, a - b].map((amount) => (blank ? "–" : money(amount))));
  return { figures, a, b };
}

function total() {
  const lines = rows.map((row, at) => work(row, cells[at]));
  const column = (at) => sum(lines.map((line) => line.figures[at]));
  const [a, b] = ["a", "b"].map((name) => sum(lines.map((line) => line[name])));
  const costs = [...Array(VOLUME).keys()].map((at) => money(column(at)));
  show(table.tFoot, [...costs, written(column(VOLUME), 3), money(a), money(b), money(a - b)]);
  document.getElementById("claim-net").textContent = money(parse(table.dataset.elsewhere) + a - b);
}

function rounded(changes) {
  const within = (first, end) => sum(changes.filter(({ column }) => first <= column && column < end).map(({ change }) => change));
  const cost = written(within(0, SAVINGS) - within(SAVINGS, VOLUME), 4, "£");
  return `A by ${cost}, and the volume by ${written(within(VOLUME, TLM), 5)} MWh`;
}

startSheet({ changed: total, rounded });
table.closest("form").addEventListener("saved", total);
