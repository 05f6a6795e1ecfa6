// Stands in for the Markdown of codemirror-json-schema, which brings a highlighter larger than the editor.

export function renderMarkdown(text: string): string {
  return Object.assign(document.createElement("p"), { textContent: text }).innerHTML;
}
