// Makes elements. A string among the children is always text, never HTML.

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export const button = (label, onclick, className = "") =>
  element("button", { type: "button", onclick, className }, label);

/** The marks of `pgseda.exercises`, by status. */
export const MARKS = { solved: "✓", "not right yet": "✗", "not started": "○" };
