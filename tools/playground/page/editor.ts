/** The two CodeMirror views: the source, and the WAT. style.css has their colours. */
import { closeBrackets, closeBracketsKeymap } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap, indentWithTab, isolateHistory } from "@codemirror/commands";
import { bracketMatching, HighlightStyle, indentOnInput, indentUnit, syntaxHighlighting } from "@codemirror/language";
import { type Diagnostic as Mark, lintGutter, setDiagnostics } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { Compartment, EditorState, type Extension } from "@codemirror/state";
import { EditorView, highlightActiveLine, highlightSpecialChars, keymap, lineNumbers } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import type { Diagnostic, Span } from "../../../compiler/diagnostics/diagnostic.js";
import { fileNameOf, type Language, type Source } from "../workers/protocol.js";
import { LANGUAGES, WAT } from "./languages.js";

const HIGHLIGHTING = syntaxHighlighting(
  HighlightStyle.define([
    { tag: tags.keyword, class: "syntax-keyword" },
    { tag: tags.string, class: "syntax-string" },
    { tag: tags.comment, class: "syntax-comment" },
    { tag: tags.typeName, class: "syntax-type" },
    { tag: tags.function(tags.variableName), class: "syntax-function" },
    { tag: [tags.number, tags.atom, tags.constant(tags.variableName)], class: "syntax-constant" },
  ]),
);

function common(label: string): Extension {
  return [
    lineNumbers(),
    HIGHLIGHTING,
    keymap.of(searchKeymap),
    EditorView.contentAttributes.of({ "aria-label": label, tabindex: "0" }),
  ];
}

export class Editor {
  readonly #view: EditorView;
  readonly #syntax = new Compartment();
  #language: Language = "aria";

  constructor(parent: HTMLElement, onEdit: () => void) {
    const extensions = [
      lintGutter(),
      common("Source"),
      history(),
      highlightActiveLine(),
      highlightSpecialChars(),
      bracketMatching(),
      closeBrackets(),
      indentOnInput(),
      this.#syntax.of([]),
      keymap.of([...closeBracketsKeymap, ...defaultKeymap, ...historyKeymap, indentWithTab]),
      EditorView.updateListener.of(({ docChanged }) => docChanged && onEdit()),
    ];
    this.#view = new EditorView({ parent, extensions });
  }

  get source(): Source {
    return { language: this.#language, text: this.#view.state.doc.toString() };
  }

  /** Undo brings back the text that this replaces. */
  set source({ language, text }: Source) {
    const { syntax, indent } = LANGUAGES[language];
    this.#language = language;
    this.mark([]);
    this.#view.dispatch({
      changes: { from: 0, to: this.#view.state.doc.length, insert: text },
      selection: { anchor: 0 },
      effects: this.#syntax.reconfigure([syntax, indentUnit.of(indent)]),
      annotations: isolateHistory.of("full"),
      scrollIntoView: true,
    });
  }

  /** Underlines those that lie in this source. */
  mark(diagnostics: readonly Diagnostic[]): void {
    const marks = diagnostics.flatMap(({ severity, message, hint, span }): Mark[] =>
      this.holds(span)
        ? [{ ...this.#range(span), severity, message: hint ? `${message}\nHint: ${hint}` : message }]
        : [],
    );
    this.#view.dispatch(setDiagnostics(this.#view.state, marks));
  }

  holds(span: Span | undefined): span is Span {
    return span?.file.path === fileNameOf(this.#language);
  }

  select(span: Span): void {
    const { from, to } = this.#range(span);
    this.#view.dispatch({ selection: { anchor: from, head: to }, scrollIntoView: true });
    this.#view.focus();
  }

  #range({ start, end }: Span): { from: number; to: number } {
    const { length } = this.#view.state.doc;
    return { from: Math.min(start, length), to: Math.min(end, length) };
  }
}

/** Most of a module is the runtime, so the view opens at the first of these that it has. */
const PROGRAM_STARTS = ["  (func $main ", "  (func $<entry> "];

/** Gives a function that shows a text. Only the lines in sight are laid out, so it may be long. */
export function createWatView(parent: HTMLElement): (text: string) => void {
  const extensions = [common("WebAssembly text"), WAT, EditorState.readOnly.of(true), EditorView.editable.of(false)];
  const view = new EditorView({ parent, extensions });
  return (doc) => {
    view.setState(EditorState.create({ doc, extensions }));
    const start = PROGRAM_STARTS.map((heading) => doc.indexOf(heading)).find((at) => at >= 0) ?? 0;
    view.dispatch({ effects: EditorView.scrollIntoView(start, { y: "start" }) });
  };
}
