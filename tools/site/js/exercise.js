// Turns an exercise's cell into an editor that checks the answer.
import { MARKS, button, element } from "./dom.js";
import { Editor } from "./editor.js";
import { Runner } from "./output.js";
import * as python from "./python.js";
import * as storage from "./storage.js";
import { download } from "./transfer.js";

let lastUsed = null; // the exercise that shows the loading of Python before anything is run
let warned = false;

/** A cell as Python needs it. An editor's cell has the student's text. */
function cellToRun({ number, key, source }) {
  if (!key) return { name: "", source };
  return { name: `exercise ${number}`, source: storage.draft(key) ?? source };
}

class Exercise {
  constructor(place, cell, cellsAbove) {
    this.cell = cell;
    const request = () => ({
      action: "run",
      cell: cellToRun(cell),
      lessonText: cell.source,
      above: cellsAbove.map(cellToRun),
    });
    this.runner = new Runner("Run", request, (event) => this.hear(event));
    const keys = element(
      "span",
      { className: "pgseda-keys", id: `pgseda-keys-${cellsAbove.length}` },
      "Shift+Enter runs. Esc, then Tab, leaves.",
    );
    this.editor = new Editor({
      text: cellToRun(cell).source,
      label: `Your code for exercise ${cell.number}`,
      describedBy: keys.id,
      onType: () => this.typed(),
      onRun: () => this.runner.run(),
    });
    this.editor.element.addEventListener("click", () => this.used());
    this.resetButton = button("Reset", () => this.reset());
    this.status = element("span", { className: "pgseda-status" });
    this.warning = element("p", { className: "pgseda-warning", hidden: true });
    this.warning.setAttribute("role", "alert");

    const { runButton, stopButton, progress, output } = this.runner;
    const buttons = [runButton, stopButton, this.resetButton];
    const bar = element("div", { className: "pgseda-bar" }, ...buttons, progress.element);
    bar.append(keys, this.status);
    place.replaceChildren(this.editor.element, bar, this.warning, output.element);
    place.setAttribute("role", "group");
    place.setAttribute("aria-label", `Exercise ${cell.number}`);
    place.previousElementSibling.hidden = true; // the cell as a page without editors shows it

    storage.onChange(() => this.showStored());
    this.showStored();
  }

  typed() {
    storage.setDraft(this.cell.key, this.editor.text);
    this.used();
  }

  /** Python loads while the student writes, but not for a reader who only passes by. */
  used() {
    this.warnIfNotStored();
    if (lastUsed === this) return;
    if (lastUsed && !lastUsed.runner.busy) lastUsed.runner.progress.hide();
    lastUsed = this;
    python.prepare();
  }

  reset() {
    storage.resetOrUndo(this.cell.key);
    if (!this.runner.busy) this.runner.output.element.replaceChildren();
  }

  hear(event) {
    if (event.kind === "start") this.editor.markLine(null);
    if (event.kind === "error") this.editor.markLine(event.line);
    this.warnIfNotStored();
  }

  showStored() {
    this.editor.text = cellToRun(this.cell).source;
    this.resetButton.textContent = storage.canUndoReset(this.cell.key) ? "Undo reset" : "Reset";
    const status = storage.statusOf(this.cell.number);
    this.status.textContent = `${MARKS[status]} ${status}`;
    this.status.dataset.status = status;
  }

  warnIfNotStored() {
    if (warned || !storage.whyNotStored()) return;
    warned = true;
    const advice = "The checks work, but your answers will be gone when you leave this page.";
    const keep = button("Download my work", download);
    this.warning.append(`${storage.whyNotStored()} ${advice} `, keep);
    this.warning.hidden = false;
  }
}

python.onLoading((event) => {
  const runner = lastUsed?.runner;
  if (!runner || runner.busy) return;
  if (event) runner.progress.follow(event);
  else runner.progress.hide();
});

export function startExercise(place, cells) {
  const index = Number(place.dataset.cell);
  new Exercise(place, cells[index], cells.slice(0, index));
}
