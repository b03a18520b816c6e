// Lesson 05's panel that runs the student's own PGS-EDA.
import { element } from "./dom.js";
import { Runner } from "./output.js";

function wholeNumber(label, value, min, max) {
  const input = element("input", { type: "number", value, min, max, required: true });
  function read() {
    const given = Number.isFinite(input.valueAsNumber) ? Math.round(input.valueAsNumber) : value;
    input.value = Math.min(Math.max(given, min), max);
    return input.valueAsNumber;
  }
  return { element: element("label", {}, `${label} `, input), read };
}

export function startOwnRun(place) {
  const generations = wholeNumber("Generations", 20, 1, 2000);
  const seed = wholeNumber("Seed", 0, 0, 999999);
  const request = () => ({ action: "solve", generations: generations.read(), seed: seed.read() });
  const { runButton, stopButton, progress, output } = new Runner("Run my PGS-EDA", request);
  const controls = [runButton, stopButton, generations.element, seed.element, progress.element];
  place.replaceChildren(element("div", { className: "pgseda-bar" }, ...controls), output.element);
  // The cell above keeps its code, but not its saved run of the worked solutions.
  place.previousElementSibling.querySelector(".cell_output").hidden = true;
}
