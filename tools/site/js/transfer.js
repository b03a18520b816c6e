// Takes the student's work out of the browser as a zip file, and brings such work back.
import { strToU8, zipSync } from "fflate";

import { element } from "./dom.js";
import * as python from "./python.js";
import * as storage from "./storage.js";

const DRAFTS_FILE = "my_answers.txt"; // in_page/loading.py reads it.
const LARGEST_FILE = 50e6;

function draftsAsText() {
  const drafts = Object.entries(storage.drafts());
  drafts.sort(([a], [b]) => a.localeCompare(b, "en", { numeric: true }));
  return drafts.map(([key, text]) => `# ===== Exercise ${key} =====\n${text}\n\n`).join("");
}

/** Download the work. Return false if there is none. */
export function download() {
  const files = { ...storage.files(), [DRAFTS_FILE]: draftsAsText() };
  const entries = Object.entries(files).filter(([, text]) => text);
  if (!entries.length) return false;
  const zip = zipSync(Object.fromEntries(entries.map(([name, text]) => [name, strToU8(text)])));
  const href = URL.createObjectURL(new Blob([zip], { type: "application/zip" }));
  element("a", { href, download: "pgseda-work.zip" }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
  return true;
}

async function inBase64(file) {
  const bytes = new Uint8Array(await file.arrayBuffer());
  return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
}

/** Have Python check the chosen files and add them to the work. `show` gets each event. */
export async function load(chosen, show) {
  const uploads = {};
  for (const file of chosen) {
    try {
      if (file.size > LARGEST_FILE) throw new Error("it is too large to be saved work");
      uploads[file.name] = await inBase64(file);
    } catch (error) {
      show({ kind: "error", text: `Nothing was loaded. ${file.name}: ${error.message}` });
      return;
    }
  }
  await python.ask({ action: "load", uploads }, (event) => {
    for (const [key, text] of Object.entries(event.drafts ?? {})) storage.setDraft(key, text);
    show(event);
  });
}
