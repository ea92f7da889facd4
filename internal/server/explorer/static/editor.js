// The box for queries and scripts: colours, line numbers and the mark of an error.

import { byId, find, html } from "./dom.js";

const tokenPattern =
  /(?<comment>\/\/.*|\/\*[^]*?(?:\*\/|$))|(?<string>"(?:\\.|[^"\\])*"?|'(?:\\.|[^'\\])*'?)|(?<number>\d[\w.]*)|(?<name>[\p{L}_$][\p{L}\d_$]*)|\s+|[^]/gu;

/** Longer texts go without colours, which would slow typing. */
const maxColoured = 50_000;

export class Editor {
  #input = find("#source", HTMLTextAreaElement);
  #coloured = find("#editor .coloured", HTMLElement);
  #gutter = find("#editor .gutter", HTMLElement);
  /** @type {Set<string>} */
  keywords = new Set();

  /** @param {{onRun: () => void, onEdit: () => void}} listeners */
  constructor({ onRun, onEdit }) {
    this.#input.addEventListener("input", () => {
      this.#paint([]);
      onEdit();
    });
    this.#input.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
      event.preventDefault();
      onRun();
    });
  }

  get text() {
    return this.#input.value;
  }

  set text(text) {
    this.#input.value = text;
    this.#paint([]);
    byId("editor").scrollTo(0, 0);
  }

  /** @param {string} text */
  set placeholder(text) {
    this.#input.placeholder = text;
  }

  focus() {
    this.#input.focus({ preventScroll: true });
  }

  /**
   * Underlines the tokens at which faults lie, and scrolls to the first.
   * @param {Fault[]} faults
   */
  mark(faults) {
    this.#paint(faults.map((fault) => offsetOf(this.text, fault.line ?? 1, fault.column ?? 1)));
    this.#coloured.querySelector("mark")?.scrollIntoView({ block: "nearest", inline: "nearest" });
  }

  /** @param {number[]} marks offsets into the text */
  #paint(marks) {
    const text = this.text;
    const pieces = document.createDocumentFragment();
    let done = 0;
    for (const token of text.matchAll(tokenPattern)) {
      const end = token.index + token[0].length;
      const marked = marks.some((offset) => token.index <= offset && offset < end);
      const kind = text.length > maxColoured ? "" : this.#kindOf(token);
      if (!marked && !kind) continue;
      pieces.append(text.slice(done, token.index), marked ? html("mark", "", token[0]) : html("span", kind, token[0]));
      done = end;
    }
    // The closing space gives a last, empty line its height, and an early end something to mark.
    pieces.append(text.slice(done), marks.some((offset) => offset >= text.length) ? html("mark", "", "\u00a0") : " ");
    this.#coloured.replaceChildren(pieces);
    this.#gutter.textContent = text.split("\n").map((_, i) => i + 1).join("\n");
  }

  /** @param {RegExpExecArray} token */
  #kindOf(token) {
    if (this.keywords.has(token[0])) return "keyword";
    return ["comment", "string", "number"].find((kind) => token.groups?.[kind]) ?? "";
  }
}

/**
 * Turns a place, whose column counts characters, into an offset in UTF-16 units.
 * @param {string} text
 * @param {number} line
 * @param {number} column
 */
function offsetOf(text, line, column) {
  const lines = text.split("\n");
  const before = lines.slice(0, line - 1).reduce((sum, earlier) => sum + earlier.length + 1, 0);
  return before + [...(lines[line - 1] ?? "")].slice(0, column - 1).join("").length;
}
