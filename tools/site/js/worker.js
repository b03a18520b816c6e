// Runs Python away from the page, so that the page never freezes. python.js talks to it.
import settings from "./settings.js";

const SIGINT = 2;
const TICK_MS = 50;
const address = (path) => new URL(path, import.meta.url).href;
const post = (event) => postMessage(event);

/** Make every download report its progress, also those that Pyodide starts. */
function watchDownloads() {
  const plainFetch = fetch;
  let loaded = 0;
  async function count(response) {
    const reader = response.body.getReader();
    for (let part = await reader.read(); !part.done; part = await reader.read()) {
      loaded += part.value.length;
      post({ kind: "loading", share: Math.min(loaded / settings.bytesToFetch, 1) });
    }
  }
  globalThis.fetch = async (resource, options) => {
    const name = String(resource).split("/").pop();
    // Pyodide only logs a failed download, and would then wait for ever.
    const fail = (reason) => {
      post({ kind: "failed", text: `${name}: ${reason}` });
      return new Promise(() => {});
    };
    const response = await plainFetch(resource, options).catch(() => fail("no connection"));
    if (!response.ok) return fail(`the server answered ${response.status}`);
    count(response.clone()).catch(() => fail("the download broke off"));
    const type = "application/wasm"; // which a browser requires, and some servers do not know
    if (name.endsWith(".wasm") && response.headers.get("Content-Type") !== type) {
      return new Response(response.body, { headers: { "Content-Type": type } });
    }
    return response;
  };
}

/**
 * Python reads element 0 of its interrupt buffer as it works, and takes a number there for a
 * signal. A shared buffer would need special headers, so this one reads the clock instead.
 * Python's time limits look at the work at each of these signals.
 */
function ticker() {
  let next = 0;
  return {
    get 0() {
      const now = performance.now();
      if (now < next) return 0;
      next = now + TICK_MS;
      return SIGINT;
    },
    set 0(_) {},
  };
}

async function startPython() {
  watchDownloads();
  const archives = settings.archives.map(async (path) =>
    (await fetch(address(path))).arrayBuffer(),
  );
  const [{ loadPyodide }, { default: createPyodideModule }] = await Promise.all([
    import(address(`${settings.pyodide}/pyodide.js`)),
    import(address(`${settings.pyodide}/pyodide.asm.js`)),
  ]);
  const pyodide = await loadPyodide({ indexURL: address(settings.pyodide), createPyodideModule });
  const extractDir = pyodide.runPython("import site; site.getsitepackages()[0]");
  for (const archive of archives) pyodide.unpackArchive(await archive, "zip", { extractDir });
  const requests = pyodide.pyimport("tools.site.in_page.requests");
  requests.prepare();
  pyodide.setInterruptBuffer(ticker());
  return requests;
}

const python = startPython();
python.then(
  () => post({ kind: "ready" }),
  (error) => post({ kind: "failed", text: error.message }),
);

onmessage = async ({ data: request }) => {
  const requests = await python;
  try {
    requests.answer(JSON.stringify(request), (event) => post(JSON.parse(event)));
    post({ kind: "done" });
  } catch (error) {
    post({ kind: "crashed", text: error.message.trim().split("\n").pop() });
  }
};
