// Shows what Python sends. Whatever comes from the student's code is text or an image, never HTML.
import { button, element } from "./dom.js";
import * as python from "./python.js";

/** A Run button, a Stop button and a progress bar, with the output that belongs under them. */
export class Runner {
  /** `request` makes the request. `hear` gets each event, after it has been shown. */
  constructor(label, request, hear = () => {}) {
    this.request = request;
    this.hear = hear;
    this.busy = false;
    this.runButton = button(label, () => this.run(), "pgseda-main");
    this.stopButton = button("Stop", () => this.busy && python.stop());
    this.progress = new Progress();
    this.output = new Output();
    this.setBusy(false);
  }

  async run() {
    if (this.busy) return;
    this.setBusy(true);
    this.output.clear();
    await python.ask(this.request(), (event) => {
      this.progress.follow(event);
      this.output.show(event);
      this.hear(event);
    });
    this.progress.hide();
    this.output.settle();
    this.setBusy(false);
  }

  setBusy(busy) {
    this.busy = busy;
    // A button that is really disabled would lose the keyboard's focus.
    this.runButton.setAttribute("aria-disabled", busy);
    this.stopButton.setAttribute("aria-disabled", !busy);
    this.output.element.setAttribute("aria-busy", busy);
  }
}

export class Progress {
  constructor() {
    this.bar = element("progress");
    this.text = element("span");
    const properties = { className: "pgseda-progress", hidden: true };
    this.element = element("label", properties, this.bar, this.text);
  }

  follow(event) {
    if (event.kind === "start") this.follow({ kind: "progress", text: "Running…" });
    if (event.kind !== "progress") return;
    if (event.share === undefined) this.bar.removeAttribute("value");
    else this.bar.value = event.share;
    this.text.textContent = event.text;
    this.element.hidden = false;
  }

  hide() {
    this.element.hidden = true;
  }
}

export class Output {
  constructor() {
    this.element = element("div", { className: "pgseda-output" });
    this.element.setAttribute("role", "status");
  }

  /** Empty it, but keep its height until `settle`, so that the page does not jump twice. */
  clear() {
    this.element.style.minHeight = `${this.element.offsetHeight}px`;
    this.element.replaceChildren();
  }

  settle() {
    this.element.style.minHeight = "";
  }

  show(event) {
    const { kind, text } = event;
    const last = this.element.lastElementChild;
    if (kind === "start") {
      this.element.replaceChildren();
    } else if (kind === "print" && last?.className === "pgseda-print") {
      last.append(text);
    } else if (["print", "verdict", "error"].includes(kind)) {
      const block = element("pre", { className: `pgseda-${kind}` }, text);
      if (event.status) block.dataset.status = event.status;
      this.element.append(block);
    } else if (kind === "note") {
      this.element.append(element("p", { className: "pgseda-note" }, text));
    } else if (kind === "picture") {
      this.showPicture(event);
    }
  }

  showPicture({ svg, text }) {
    let figure = this.element.querySelector("figure");
    if (!figure) {
      figure = element("figure", {}, element("img"), element("figcaption"));
      this.element.append(figure);
    }
    const image = figure.querySelector("img");
    image.src = `data:image/svg+xml,${encodeURIComponent(svg)}`;
    image.alt = "A picture of your result, which the caption describes";
    figure.querySelector("figcaption").textContent = text;
  }
}
