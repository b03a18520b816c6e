// The panel that lists what is solved, shows the student's program, and moves their work.
import { MARKS, button, element } from "./dom.js";
import { Output, Progress } from "./output.js";
import settings from "./settings.js";
import * as storage from "./storage.js";
import { download, load } from "./transfer.js";

const root = new URL(settings.root, import.meta.url);

function exerciseItem(lesson, { number, title }) {
  const status = storage.statusOf(number);
  const href = new URL(`${lesson.page}#exercise-${number}`, root);
  const link = element("a", { href }, `${number} ${title}`);
  const item = element("li", {}, `${MARKS[status]} `, link, `: ${status}`);
  item.dataset.status = status;
  return item;
}

function lessonList(lesson, open) {
  const statuses = lesson.exercises.map(({ number }) => storage.statusOf(number));
  const solved = statuses.filter((status) => status === "solved").length;
  const score = `${lesson.name}: ${solved} of ${statuses.length} solved`;
  const marks = element("span", { ariaHidden: "true" }, statuses.map((s) => MARKS[s]).join(" "));
  const items = lesson.exercises.map((exercise) => exerciseItem(lesson, exercise));
  const summary = element("summary", {}, score, " ", marks);
  return element("details", { open }, summary, element("ul", {}, ...items));
}

function programFold(open) {
  const text = storage.files()[storage.PROGRAM_FILE];
  const summary = element("summary", {}, `Your ${storage.PROGRAM_FILE}`);
  if (text) return element("details", { open }, summary, element("pre", { tabIndex: 0 }, text));
  const none = element("p", {}, "It will appear when you solve its first part, exercise 1.2.");
  return element("details", { open }, summary, none);
}

class WorkPanel {
  constructor(place) {
    const wanted = place.dataset.lessons.split(" ");
    this.lessons = settings.lessons.filter(({ group }) => wanted.includes(group));
    this.showsProgram = "program" in place.dataset;
    this.lists = element("div");
    this.progress = new Progress();
    this.output = new Output();
    this.shownFiles = null;

    const chooser = element("input", { type: "file", multiple: true, hidden: true });
    chooser.onchange = async () => {
      await this.load([...chooser.files]);
      chooser.value = ""; // so that the same file can be chosen again
    };
    const bar = element("div", { className: "pgseda-bar" });
    bar.append(button("Download my work", () => this.download(), "pgseda-main"));
    bar.append(button("Load work…", () => chooser.click()));
    if ("remove" in place.dataset) bar.append(button("Remove my work", () => this.remove()));
    bar.append(chooser, this.progress.element);
    place.replaceChildren(this.lists, bar, this.output.element);

    storage.onChange(() => this.showStored());
    this.showStored();
    if ("remove" in place.dataset && storage.whyNotStored()) this.say(storage.whyNotStored());
  }

  showStored() {
    const files = JSON.stringify(storage.files());
    if (files === this.shownFiles) return;
    this.shownFiles = files;
    const wasOpen = (index, atFirst) => this.lists.children[index]?.open ?? atFirst;
    const isAlone = this.lessons.length === 1;
    const folds = this.lessons.map((lesson, index) => lessonList(lesson, wasOpen(index, isAlone)));
    if (this.showsProgram) folds.push(programFold(wasOpen(folds.length, false)));
    this.lists.replaceChildren(...folds);
  }

  /** With `earlier` work, offer to bring that back. */
  say(text, earlier = null) {
    this.output.element.replaceChildren();
    this.output.show({ kind: "note", text });
    if (!earlier) return;
    const undo = () => {
      storage.restore(earlier);
      this.say("Your work is as it was before.");
    };
    this.output.element.lastElementChild.append(" ", button("Undo", undo));
  }

  download() {
    if (download()) this.say("Your work is in pgseda-work.zip, in your downloads.");
    else this.say("There is no work to download yet.");
  }

  async load(files) {
    const earlier = storage.snapshot();
    this.output.element.replaceChildren();
    // Python takes seconds to start, and leaving the page meanwhile would load nothing.
    const askFirst = (event) => event.preventDefault();
    addEventListener("beforeunload", askFirst);
    await load(files, (event) => {
      this.progress.follow(event);
      if (event.kind === "loaded") this.say(event.text, earlier);
      else this.output.show(event);
    });
    removeEventListener("beforeunload", askFirst);
    this.progress.hide();
  }

  remove() {
    if (!confirm("Remove all your answers from this browser? Download them first, to keep them.")) {
      return;
    }
    const earlier = storage.snapshot();
    storage.restore(new Map());
    this.say("Your work has been removed from this browser.", earlier);
  }
}

export const startWorkPanel = (place) => new WorkPanel(place);
