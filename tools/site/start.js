// Loads the editors, or says why it cannot. It stands in the page itself, because a browser loads
// no module into a page that was opened as a file.

function explain(reason) {
  for (const place of document.querySelectorAll(".pgseda-place:empty")) {
    place.append(Object.assign(document.createElement("p"), { textContent: reason }));
    place.classList.add("pgseda-unavailable");
  }
}

if (location.protocol === "file:") {
  explain(
    "Answers cannot be checked or kept here, because this page was opened as a file. In the " +
      "site's folder, run python -m http.server --bind 127.0.0.1 and open http://127.0.0.1:8000.",
  );
} else {
  import("pgseda-page").catch(() =>
    explain(
      "Answers cannot be checked here, because the editor did not load. Reload the page. If " +
        "that does not help, try a newer browser.",
    ),
  );
}
