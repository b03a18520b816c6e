// The student's work in the browser: format pgseda-browser-1, which docs/site.md describes.
// Each draft has a key of its own, so two tabs cannot undo each other's typing.

const FORMAT = "pgseda-browser-1";
const FORMAT_KEY = "pgseda:format";
const FILES_KEY = "pgseda:files";
const DRAFT = "pgseda:draft:";
const BEFORE_RESET = "pgseda:before-reset:";

export const PROGRESS_FILE = "pgseda-progress.json";
export const PROGRAM_FILE = "my_pgs_eda.py";

const listeners = [];
let memory = null; // a Map that stands in, once the browser's storage has failed
let problem = "";

/** Why the work is not stored, or an empty text. */
export const whyNotStored = () => problem;

/** Call `listener` after every change, in this tab or in another. */
export const onChange = (listener) => listeners.push(listener);

const announce = () => listeners.forEach((listener) => listener());

const storedKeys = () => Object.keys(localStorage).filter((key) => key.startsWith("pgseda:"));
const keys = () => (memory ? [...memory.keys()] : storedKeys());
const read = (key) => (memory ? (memory.get(key) ?? null) : localStorage.getItem(key));

function write(key, text) {
  if (!memory) {
    try {
      if (text === null) {
        localStorage.removeItem(key);
      } else {
        localStorage.setItem(FORMAT_KEY, FORMAT);
        localStorage.setItem(key, text);
      }
      return;
    } catch {
      memory = new Map(storedKeys().map((each) => [each, localStorage.getItem(each)]));
      problem = "This browser has no room to store your work.";
    }
  }
  if (text === null) memory.delete(key);
  else memory.set(key, text);
}

function checkStorage() {
  if (memory) return;
  try {
    if ((localStorage.getItem(FORMAT_KEY) ?? FORMAT) === FORMAT) return;
    problem = "This browser holds work from a newer version of the course, which is left alone.";
  } catch {
    problem = "This browser does not let the page store your work.";
  }
  memory = new Map();
}

function objectIn(text) {
  try {
    return { ...JSON.parse(text) };
  } catch {
    return {};
  }
}

/** The text of each saved file, by its name. Python reads and writes them. */
export const files = () => objectIn(read(FILES_KEY));

/** An editor's text, or null if it is still the lesson's. */
export const draft = (key) => read(DRAFT + key);

export function drafts() {
  const own = keys().filter((key) => key.startsWith(DRAFT));
  return Object.fromEntries(own.map((key) => [key.slice(DRAFT.length), read(key)]));
}

/** The status of an exercise, as the progress file gives it. */
export function statusOf(number) {
  const status = objectIn(files()[PROGRESS_FILE]).exercises?.[number];
  return ["solved", "not right yet"].includes(status) ? status : "not started";
}

export function setFiles(texts) {
  write(FILES_KEY, JSON.stringify(texts));
  announce();
}

export function setDraft(key, text) {
  write(DRAFT + key, text);
  write(BEFORE_RESET + key, null);
  announce();
}

export const canUndoReset = (key) => read(BEFORE_RESET + key) !== null;

/** Set a draft aside, so that the editor has the lesson's text; or bring that draft back. */
export function resetOrUndo(key) {
  const setAside = read(BEFORE_RESET + key);
  write(BEFORE_RESET + key, draft(key));
  write(DRAFT + key, setAside);
  announce();
}

/** All the work, in the form that `restore` takes. */
export const snapshot = () => new Map(keys().map((key) => [key, read(key)]));

export function restore(work) {
  for (const key of new Set([...keys(), ...work.keys()])) write(key, work.get(key) ?? null);
  announce();
}

checkStorage();
addEventListener("storage", (event) => {
  if (event.key !== null && !event.key.startsWith("pgseda:")) return;
  checkStorage();
  announce();
});
addEventListener("pageshow", announce); // The Back button shows a page that missed those events.
