// Runs a widget on a web page. A stand-in for Jupyter's model answers from recorded films.

export function start(name, render) {
  for (const el of document.querySelectorAll(`[data-pgseda-${name}]`)) {
    const state = JSON.parse(el.getAttribute(`data-pgseda-${name}`));
    el.removeAttribute(`data-pgseda-${name}`); // the page may hold this script several times
    const listeners = {};
    const recorded = () =>
      state.films.find(([settings]) => String(settings) === String(state.settings))[1];
    const model = {
      get: (key) => (key === "film" ? recorded() : state[key]),
      set(key, value) {
        state[key] = value;
        if (key === "settings") listeners["change:film"]();
      },
      on: (event, listener) => (listeners[event] = listener),
      off() {},
      save_changes() {},
    };
    render({ model, el });
  }
}
