// Gives requests to the worker, one at a time, and stores the files that it sends back.
import settings from "./settings.js";
import * as storage from "./storage.js";

let worker = null;
let ready = false;
let loadedShare = 0;
const jobs = []; // The first is running, once Python is ready.

/** Start to load Python, unless that has been done. */
export function prepare() {
  if (worker) return;
  loadedShare = 0;
  try {
    worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
  } catch (error) {
    receive({ kind: "failed", text: error.message });
    return;
  }
  worker.onmessage = ({ data }) => receive(data);
  worker.onerror = () => receive({ kind: "failed", text: "the browser could not start it" });
  showLoading();
}

/**
 * Have Python carry out `request`, and wait for the end. `show` gets each event. The event
 * "start" comes again if the request has to be repeated.
 */
export function ask(request, show) {
  return new Promise((resolve) => {
    const job = { request, show, resolve };
    jobs.push(job);
    if (!ready) {
      prepare();
      showLoading();
    } else if (jobs.length === 1) {
      begin(job);
    } else {
      show({ kind: "progress", text: "Waiting for another cell…" });
    }
  });
}

/** End whatever Python is doing. It keeps nothing, so nothing is lost. */
export function stop() {
  const wasRunning = ready;
  end({ kind: "note", text: "Stopped. Your text is kept." });
  if (wasRunning) prepare();
}

const loadingListeners = [];

/** Tell `listener` how far Python has loaded, or null once it is no longer loading. */
export const onLoading = (listener) => loadingListeners.push(listener);

function showLoading() {
  let event = null;
  if (worker && !ready && loadedShare < 1) {
    const text = `Loading Python (${settings.megabytes} MB, only the first time)…`;
    event = { kind: "progress", share: loadedShare, text };
  } else if (worker && !ready) {
    event = { kind: "progress", text: "Starting Python…" };
  }
  for (const listener of loadingListeners) listener(event);
  if (event) for (const job of jobs) job.show(event);
}

function begin(job) {
  job.filesBefore = JSON.stringify(storage.files());
  job.repeat = false;
  job.show({ kind: "start" });
  worker.postMessage({ ...job.request, files: storage.files() });
}

function end(lastEvent) {
  worker?.terminate();
  if (worker) worker.onmessage = worker.onerror = null;
  worker = null;
  ready = false;
  for (const job of jobs.splice(0)) {
    job.show(lastEvent);
    job.resolve();
  }
  showLoading();
}

function store(job, files) {
  if (JSON.stringify(files) === job.filesBefore) return;
  // If another tab has saved meanwhile, do the work again on top of that.
  job.repeat = JSON.stringify(storage.files()) !== job.filesBefore;
  if (!job.repeat) storage.setFiles(files);
}

function receive(event) {
  const [job] = jobs;
  switch (event.kind) {
    case "loading":
      loadedShare = event.share;
      showLoading();
      break;
    case "ready":
      ready = true;
      showLoading();
      if (job) begin(job);
      break;
    case "failed":
      end({
        kind: "error",
        text:
          `Python could not be loaded (${event.text}), so this page cannot check answers. ` +
          "Check your connection, reload the page, and try again. Your text is kept.",
      });
      break;
    case "crashed":
      end({ kind: "error", text: `Python stopped (${event.text}). It will start afresh.` });
      break;
    case "files":
      store(job, event.files);
      break;
    case "done":
      if (!job.repeat) jobs.shift().resolve();
      if (jobs.length) begin(jobs[0]);
      break;
    default:
      if (!job.repeat) job.show(event);
  }
}
