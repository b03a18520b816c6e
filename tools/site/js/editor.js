// A CodeMirror editor for Python. Its colours are in editors.css, so they follow light and dark.
import { defaultKeymap, history, historyKeymap, indentWithTab } from "@codemirror/commands";
import { python } from "@codemirror/lang-python";
import {
  bracketMatching,
  indentOnInput,
  indentService,
  indentUnit,
  syntaxHighlighting,
} from "@codemirror/language";
import { Annotation, StateEffect, StateField } from "@codemirror/state";
import { Decoration, EditorView, keymap, lineNumbers } from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";

const notTyped = Annotation.define();
const markLine = StateEffect.define();
const faulty = Decoration.line({ class: "pgseda-faulty" });

/** The line of the last error, until the text changes. */
const faultyLine = StateField.define({
  create: () => Decoration.none,
  update(marks, { effects, docChanged, state }) {
    const effect = effects.find((each) => each.is(markLine));
    if (!effect) return docChanged ? Decoration.none : marks;
    if (!effect.value || effect.value > state.doc.lines) return Decoration.none;
    return Decoration.set(faulty.range(state.doc.line(effect.value).from));
  },
  provide: (field) => EditorView.decorations.from(field),
});

/** A line such as `return x` ends its block. Other lines are left to the language's own rules. */
const endOfBlock = indentService.of((context, position) => {
  if (context.simulatedBreak !== position) return undefined;
  const { text } = context.lineAt(position, -1);
  const count = (pattern) => text.match(pattern)?.length ?? 0;
  const goesOn = count(/[([{]/g) !== count(/[)\]}]/g) || context.textAfterPos(position).trim();
  const indent = context.lineIndent(position, -1);
  if (!text.trim() && !goesOn) return indent; // An empty line does not reopen the block.
  if (goesOn || !/^\s*(return|raise|break|continue|pass)\b/.test(text)) return undefined;
  return Math.max(indent - context.unit, 0);
});

export class Editor {
  /** `onType` is called after each change by the student, and `onRun` for Shift+Enter. */
  constructor({ text, label, describedBy, onType, onRun }) {
    const run = () => {
      onRun();
      return true;
    };
    this.view = new EditorView({
      doc: text,
      extensions: [
        keymap.of([
          { key: "Shift-Enter", run },
          { key: "Mod-Enter", run },
          indentWithTab,
          ...defaultKeymap,
          ...historyKeymap,
        ]),
        python(),
        endOfBlock,
        EditorView.lineWrapping,
        indentUnit.of("    "),
        indentOnInput(),
        bracketMatching(),
        history(),
        lineNumbers(),
        syntaxHighlighting(classHighlighter),
        faultyLine,
        EditorView.contentAttributes.of({ "aria-label": label, "aria-describedby": describedBy }),
        EditorView.updateListener.of(({ docChanged, transactions }) => {
          if (docChanged && !transactions.some((each) => each.annotation(notTyped))) onType();
        }),
      ],
    });
    this.element = this.view.dom;
    this.letTabPassThrough();
    // The site's own shortcuts, such as / for its search, must not take the student's keys.
    this.element.addEventListener("keydown", (event) => event.stopPropagation());
  }

  get text() {
    return this.view.state.doc.toString();
  }

  /** Replace the text. Ctrl+Z brings the old one back. */
  set text(insert) {
    if (insert === this.text) return;
    const changes = { from: 0, to: this.view.state.doc.length, insert };
    this.view.dispatch({ changes, annotations: notTyped.of(true) });
  }

  markLine(number) {
    this.view.dispatch({ effects: markLine.of(number) });
  }

  /**
   * Tab indents only after a click or another key in the editor, so that it can pass through on
   * its way down the page. From then on, Escape and then Tab leaves.
   */
  letTabPassThrough() {
    const untilAnotherKey = 24 * 60 * 60 * 1000;
    const content = this.view.contentDOM;
    content.addEventListener("focus", () => this.view.setTabFocusMode(untilAnotherKey));
    content.addEventListener("pointerup", () => this.view.setTabFocusMode(false));
  }
}
