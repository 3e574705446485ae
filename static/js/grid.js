// The grid of periods: sums as people type, a spreadsheet's keys, and pasting a block of cells.
import { ONE, money, parse, plain, round, sum, written } from "./amounts.js";

const table = document.querySelector(".grid");
const status = document.getElementById("grid-status");
const rows = [...table.tBodies[0].rows];
const cells = rows.map((row) => [...row.querySelectorAll("input")]);
const [SAVINGS, VOLUME, TLM] = [5, 6, 7];

function show(row, texts) {
  row.querySelectorAll("[data-sum]").forEach((cell, at) => (cell.textContent = texts[at]));
}

function work(row, inputs) {
  const figures = inputs.map((input) => parse(input.value));
  inputs.forEach((input, at) => input.classList.toggle("unreadable", figures[at] === undefined));
  const volume = figures[VOLUME] ?? 0n;
  const price = parse(volume > 0n ? row.dataset.sell : row.dataset.buy);
  const multiplier = ("suspended" in row.dataset ? null : figures[TLM]) ?? ONE;
  const a = sum(figures.slice(0, SAVINGS)) - (figures[SAVINGS] ?? 0n);
  const b = round(volume * price * multiplier, 2, ONE ** 3n);
  const blank = figures.slice(0, TLM).every((figure) => figure === null);
  show(row, [a, b, a - b].map((amount) => (blank || figures.includes(undefined) ? "–" : money(amount))));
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

function placeOf(input) {
  const row = cells.findIndex((inputs) => inputs.includes(input));
  return [row, cells[row].indexOf(input)];
}

function say(text, isProblem) {
  status.textContent = text;
  status.className = isProblem ? "banner banner-error" : "banner";
  if (isProblem) status.scrollIntoView({ block: "nearest" });
}

function paste(event) {
  const block = event.clipboardData.getData("text/plain").replace(/\r?\n$/, "").split(/\r\n|\r|\n/).map((line) => line.split("\t"));
  if (block.length === 1 && block[0].length === 1 && parse(block[0][0]) === undefined) return;
  event.preventDefault();
  const [top, left] = placeOf(event.target);
  const width = Math.max(...block.map((line) => line.length));
  if (top + block.length > cells.length || left + width > cells[0].length) {
    say(`Nothing was pasted. You copied ${block.length} rows by ${width} columns, and from that cell there is room for ${cells.length - top} by ${cells[0].length - left}.`, true);
    return;
  }
  const moved = [];
  block.forEach((line, down) =>
    line.forEach((text, across) => {
      const input = cells[top + down][left + across];
      const [figure, places] = [parse(text), Number(input.dataset.places)];
      const change = figure ? round(figure, places) - figure : 0n;
      input.value = change || figure === 0n ? plain(figure, places) : text.trim();
      if (change) moved.push({ column: left + across, change });
    }),
  );
  say(`Pasted ${block.length} by ${width} cells.${moved.length ? rounding(moved) : ""}`, false);
  event.target.dispatchEvent(new Event("input", { bubbles: true }));
}

function rounding(moved) {
  const within = (first, end) => sum(moved.filter(({ column }) => first <= column && column < end).map(({ change }) => change));
  const cost = written(within(0, SAVINGS) - within(SAVINGS, VOLUME), 4, "£");
  return ` Rounding ${moved.length} of them changed A by ${cost}, and the volume by ${written(within(VOLUME, TLM), 5)} MWh.`;
}

function move(event) {
  const { key, shiftKey, target } = event;
  const { selectionStart: start, selectionEnd: end, value } = target;
  const isWhole = start === 0 && end === value.length;
  const step = {
    Enter: [shiftKey ? -1 : 1, 0],
    ArrowDown: [1, 0],
    ArrowUp: [-1, 0],
    ArrowLeft: !shiftKey && (isWhole || end === 0) && [0, -1],
    ArrowRight: !shiftKey && (isWhole || start === value.length) && [0, 1],
  }[key];
  if (!step || event.altKey || event.metaKey || event.ctrlKey) return;
  event.preventDefault();
  const [row, column] = placeOf(target);
  const next = cells[row + step[0]]?.[column + step[1]];
  next?.focus();
  next?.select();
}

table.addEventListener("input", total);
table.addEventListener("paste", paste);
table.addEventListener("keydown", move);
document.getElementById("grid-help").hidden = false;
total();
