// Brings to life the places that tools/site/places.py has marked in a page.
import { startExercise } from "./exercise.js";
import { startOwnRun } from "./own_run.js";
import { startWorkPanel } from "./work.js";

const cells = JSON.parse(document.querySelector("[data-cells]")?.dataset.cells ?? "[]");
for (const place of document.querySelectorAll(".pgseda-exercise")) startExercise(place, cells);
for (const place of document.querySelectorAll(".pgseda-own-run")) startOwnRun(place);
for (const place of document.querySelectorAll(".pgseda-work")) startWorkPanel(place);
