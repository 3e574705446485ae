// Makes a table of inputs behave as a spreadsheet does: its keys, pasting, filling down and undoing.
// Its buttons and messages are in `templates/claims/parts/sheet_tools.html`.
import { isRefused, parse, plain, round } from "./amounts.js";
import { Misfit, blockIn, counted, place } from "./pasting.js";

const table = document.querySelector(".grid");
const status = document.getElementById("grid-status");
const undoButton = document.getElementById("undo");
const fillButton = document.getElementById("fill-down");
export const cells = [...table.tBodies[0].rows].map((row) => [...row.querySelectorAll("input")]);
const everyCell = cells.flat();
const { form } = everyCell[0];

const [past, undone] = [[], []]; // each entry is the text of every cell
let current = everyCell[0];
let typingIn; // all that is typed in a cell at one visit is one step to undo
let page;

// `changed(cells)` is called after each edit, with no cells if the page need only be redrawn.
// `checkPaste(cells)` may throw a Misfit, and `rounded(changes)` says what rounding a paste did.
export function startSheet(hooks) {
  page = { checkPaste() {}, ...hooks };
  table.addEventListener("focusin", ({ target }) => {
    if (everyCell.includes(target)) [current, typingIn] = [target, undefined];
  });
  table.addEventListener("beforeinput", beforeTyping);
  table.addEventListener("input", ({ target }) => refresh([target]));
  table.addEventListener("paste", paste);
  table.addEventListener("keydown", (event) => (event.ctrlKey || event.metaKey ? command : move)(event));
  form.addEventListener("saved", () => page.changed([]));
  undoButton.addEventListener("click", () => travel(past, undone));
  fillButton?.addEventListener("click", fillDown);
  // A message makes the bar taller, and it must not cover the cell in hand.
  new ResizeObserver(() => table.querySelector("input:focus")?.scrollIntoView({ block: "nearest" })).observe(status.parentElement);
  for (const each of document.querySelectorAll("[data-needs-sheet]")) each.hidden = false;
  page.changed([]);
}

function refresh(edited) {
  page.changed(edited);
  for (const cell of everyCell) cell.ariaInvalid = isRefused(cell) ? "true" : null;
  undoButton.disabled = !past.length;
}

function say(text, kind = "") {
  status.textContent = text;
  status.className = text && `banner ${kind}`;
}

const texts = () => everyCell.map((cell) => cell.value);

function placeOf(cell) {
  const row = cells.findIndex((each) => each.includes(cell));
  return [row, cells[row].indexOf(cell)];
}

function remember() {
  past.push(texts());
  undone.length = 0;
}

function beforeTyping(event) {
  if (event.inputType.startsWith("history")) {
    event.preventDefault();
    return event.inputType === "historyUndo" ? travel(past, undone) : travel(undone, past);
  }
  if (!status.matches(".banner-warning")) say(""); // word of what a paste left out stays
  if (typingIn !== event.target) remember();
  typingIn = event.target;
}

// Has the page redrawn and saved, after a change that was not typed.
function announce(edited) {
  typingIn = undefined;
  refresh(edited);
  for (const name of ["input", "change"]) form.dispatchEvent(new Event(name, { bubbles: true }));
}

// Puts text in cells, given as pairs, as one step.
function write(edits) {
  remember();
  for (const [cell, text] of edits) cell.value = text;
  announce(edits.map(([cell]) => cell));
}

function travel(from, to) {
  if (!from.length) return;
  to.push(texts());
  const wanted = from.pop();
  const differing = everyCell.filter((cell, at) => cell.value !== wanted[at]);
  everyCell.forEach((cell, at) => (cell.value = wanted[at]));
  announce([]);
  say(`${from === past ? "Undid" : "Redid"} the change to ${counted(differing.length, "cell")}.`);
  (differing.includes(current) ? current : differing[0] ?? current).focus();
}

function fillDown() {
  const [row, column] = placeOf(current);
  const below = cells.slice(row + 1).map((each) => [each[column], current.value]);
  if (current.value.trim()) {
    write(below);
    say(`Copied ${current.value} to the ${counted(below.length, "cell")} below it.`);
  } else {
    say("Choose a cell with a figure in it. Fill down copies that figure to every cell below.", "banner-warning");
  }
  current.focus();
}

function paste(event) {
  const block = blockIn(event.clipboardData.getData("text/plain"));
  if (block.length === 1 && block[0].length === 1 && !parse(block[0][0])) return; // as if typed
  event.preventDefault();
  try {
    const { edits, notes } = place(block, table, ...placeOf(event.target));
    page.checkPaste(edits.map(([row, column]) => cells[row][column]));
    const changes = [];
    write(edits.map(([row, column, text]) => [cells[row][column], fitted(text, cells[row][column], changes)]));
    const rounding = changes.length ? [`Rounding ${changes.length} of them changed ${page.rounded(changes)}.`] : [];
    say([`Pasted ${counted(edits.length, "cell")}.`, ...rounding, ...notes].join(" "), notes.length ? "banner-warning" : "");
  } catch (error) {
    if (!(error instanceof Misfit)) throw error;
    say(`Nothing was pasted. ${error.message}`, "banner-error");
  }
}

// Rounds a calculated figure to its cell's places, noting the column and the change in `changes`.
function fitted(text, cell, changes) {
  const places = Number(cell.dataset.places);
  const figure = parse(text.replace(/^£\s*-$/, "0")); // zero, in a spreadsheet's accounting format
  if (figure === null || figure === undefined) return text;
  const change = round(figure, places) - figure;
  if (change) changes.push({ column: placeOf(cell)[1], change });
  return change || !figure ? plain(figure, places) : text;
}

function command(event) {
  if (event.altKey) return;
  const [row, column] = placeOf(current);
  const copyAbove = () => row && write([[current, cells[row - 1][column].value]]);
  const action = {
    z: () => (event.shiftKey ? travel(undone, past) : travel(past, undone)),
    y: () => travel(undone, past),
    d: fillButton && (event.shiftKey ? fillDown : copyAbove),
  }[event.key.toLowerCase()];
  if (!action) return;
  event.preventDefault();
  action();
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
  if (!step || event.altKey) return;
  event.preventDefault();
  const [row, column] = placeOf(target);
  const next = cells[row + step[0]]?.[column + step[1]];
  next?.focus();
  next?.select();
}
