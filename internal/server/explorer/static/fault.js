// The panel under the editor that says what went wrong.

import { byId, fill, html } from "./dom.js";

/** The names that the server gives to the text in the editor. */
const editorFiles = ["query", "script"];

/**
 * Shows a fault, and returns those of its parts that lie in the editor's text.
 * @param {Fault} fault
 */
export function showFault(fault) {
  const { cause, culprits = [], more } = fault.assertion ?? {};
  const lines = culprits.map((bindings) => bindings.map(({ name, text }) => `${name} = ${text}`).join(", "));
  if (more) lines.push("and more");
  const panel = byId("fault");
  fill(
    panel,
    ...describe(fault),
    ...(cause ? describe(cause) : []),
    lines.length > 0 && html("ul", "", ...lines.map((line) => html("li", "", line))),
  );
  panel.hidden = false;
  return (cause ? [fault, cause] : [fault]).filter(inEditor);
}

export function hideFault() {
  byId("fault").hidden = true;
}

/** @param {Fault} fault */
function inEditor(fault) {
  return Boolean(fault.line) && editorFiles.includes(fault.file ?? "");
}

/** @param {Fault} fault */
function describe(fault) {
  const file = inEditor(fault) ? "" : `${fault.file}, `;
  const place = Boolean(fault.line) && html("span", "place", `${file}line ${fault.line}, column ${fault.column}`);
  return [
    html("p", "", html("strong", "", fault.message), place),
    !inEditor(fault) && excerpt(fault),
    Boolean(fault.hint) && html("p", "", fault.hint),
  ];
}

/**
 * Quotes the line of an included script, marked from the fault onwards.
 * @param {Fault} fault
 */
function excerpt({ excerpt: line, column = 1, skipped = 0 }) {
  if (!line) return undefined;
  const characters = [...line];
  const at = column - 1 - skipped;
  return html("pre", "", characters.slice(0, at).join("").trimStart(), html("mark", "", characters.slice(at).join("")));
}
