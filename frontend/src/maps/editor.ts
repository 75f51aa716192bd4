// The text editor for maps. It is large, so it is a bundle of its own, loaded when needed.
import { yaml } from "@codemirror/lang-yaml";
import { HighlightStyle, syntaxHighlighting } from "@codemirror/language";
import { lintGutter, setDiagnostics } from "@codemirror/lint";
import { EditorView, lineNumbers } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import { minimalSetup } from "codemirror";

export interface Editor {
  setText(text: string): void;
  mark(mistake?: { line: number; mistake: string }): void;
  goTo(line: number): void;
  destroy(): void;
}

const COLOURS = HighlightStyle.define([
  { tag: tags.propertyName, color: "var(--accent)" },
  { tag: tags.comment, color: "var(--muted)", fontStyle: "italic" },
  { tag: tags.string, color: "var(--good)" },
]);

const THEME = EditorView.theme({
  "&": { height: "100%", fontSize: "13px" },
  "&.cm-focused": { outline: "2px solid var(--accent)" },
  ".cm-cursor": { borderLeftColor: "var(--text)" },
  ".cm-gutters": {
    background: "var(--surface)",
    color: "var(--muted)",
    borderColor: "var(--line)",
  },
  ".cm-tooltip": { background: "var(--card)", borderColor: "var(--line)", maxWidth: "32em" },
  ".cm-selectionBackground": { background: "var(--tint) !important" },
});

export function createEditor(
  parent: Element,
  label: string,
  onChange: (text: string) => void,
): Editor {
  const view = new EditorView({
    parent,
    extensions: [
      minimalSetup,
      lineNumbers(),
      lintGutter(),
      EditorView.lineWrapping,
      yaml(),
      syntaxHighlighting(COLOURS),
      THEME,
      EditorView.contentAttributes.of({ "aria-label": label, tabindex: "0" }),
      EditorView.updateListener.of(({ docChanged, state }) => {
        if (docChanged) onChange(state.doc.toString());
      }),
    ],
  });
  const lineAt = (number: number) =>
    view.state.doc.line(Math.min(Math.max(number, 1), view.state.doc.lines));
  return {
    setText(text) {
      const { doc } = view.state;
      if (text !== doc.toString())
        view.dispatch({ changes: { from: 0, to: doc.length, insert: text } });
    },
    mark(found) {
      const { from, to } = lineAt(found?.line ?? 1);
      const marks = found ? [{ from, to, severity: "error" as const, message: found.mistake }] : [];
      view.dispatch(setDiagnostics(view.state, marks));
    },
    goTo(line) {
      view.dispatch({ selection: { anchor: lineAt(line).to }, scrollIntoView: true });
      view.focus();
    },
    destroy: () => view.destroy(),
  };
}
