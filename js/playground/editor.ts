// CodeMirror, completing keys from the scene's schema. What is wrong with a scene is for the program to say.

import { jsonLanguage } from "@codemirror/lang-json";
import { type Diagnostic, lintGutter, setDiagnostics } from "@codemirror/lint";
import { type Extension, EditorState } from "@codemirror/state";
import { Decoration, hoverTooltip } from "@codemirror/view";
import { EditorView, basicSetup } from "codemirror";
import { jsonCompletion, jsonSchemaHover, stateExtensions } from "codemirror-json-schema";

export type Schema = Parameters<typeof stateExtensions>[0];

export interface Message {
  severity: "error" | "warning";
  text: string;
  /** Both from 1, if it is about a place in the scene's text. */
  line?: number;
  column?: number;
}

const STRING_OR_COMMENT = /"(?:[^"\\\n]|\\.)*"|(\/\/.*|\/\*[^]*?\*\/)/g;

/** A scene may have comments, which JSON's grammar is not shown. */
const language = jsonLanguage.configure({
  wrap(_parse, input) {
    const blank = (whole: string, comment?: string): string => (comment ? comment.replace(/./g, " ") : whole);
    return jsonLanguage.parser.startParse(input.read(0, input.length).replace(STRING_OR_COMMENT, blank));
  },
});

const commentMark = Decoration.mark({ attributes: { style: "color: #66707f; font-style: italic" } });
const comments = EditorView.decorations.compute(["doc"], ({ doc }) =>
  Decoration.set(
    [...doc.toString().matchAll(STRING_OR_COMMENT)]
      .filter((match) => match[1])
      .map((match) => commentMark.range(match.index, match.index + match[0].length)),
  ),
);

export class Editor {
  readonly #view: EditorView;
  readonly #extensions: Extension;

  constructor(parent: HTMLElement, schema: Schema, onEdit: () => void) {
    this.#extensions = [
      basicSetup,
      language,
      comments,
      lintGutter(),
      EditorView.lineWrapping,
      stateExtensions(schema),
      language.data.of({ autocomplete: jsonCompletion() }),
      hoverTooltip(jsonSchemaHover()),
      EditorView.contentAttributes.of({ "aria-label": "The scene's JSON" }),
      EditorView.updateListener.of((update) => update.docChanged && onEdit()),
      // A file that is dropped here is the page's to open, and not text to insert.
      EditorView.domEventHandlers({ drop: (event) => (event.dataTransfer?.files.length ?? 0) > 0 }),
    ];
    this.#view = new EditorView({ parent, state: EditorState.create({ extensions: this.#extensions }) });
  }

  get text(): string {
    return this.#view.state.doc.toString();
  }

  /** It is an edit like any other, so that it can be undone. */
  set text(insert: string) {
    this.#view.dispatch({
      changes: { from: 0, to: this.#view.state.doc.length, insert },
      selection: { anchor: 0 },
      scrollIntoView: true,
    });
  }

  mark(messages: Message[]): void {
    const { doc } = this.#view.state;
    const marks = messages.flatMap(({ severity, text, line, column = 1 }): Diagnostic[] => {
      if (line === undefined) return [];
      const row = doc.line(Math.min(line, doc.lines));
      const from = Math.min(row.from + column - 1, row.to);
      const word = /^("[^"]*"|[\w.+-]+|.?)/.exec(doc.sliceString(from, row.to))![0];
      return [{ from, to: from + word.length, severity, message: text }];
    });
    this.#view.dispatch(setDiagnostics(this.#view.state, marks));
  }
}
