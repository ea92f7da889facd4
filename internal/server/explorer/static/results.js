// The result of a query or a dry run, as a drawing and as a table.

import { call } from "./api.js";
import { button, byId, fill, html } from "./dom.js";
import { Drawing } from "./drawing.js";
import { inspect } from "./inspector.js";
import { paint } from "./palette.js";
import { counted, number, simpleName } from "./words.js";

/** @import { Shape } from "./drawing.js" */
/** @import { VertexShape } from "./shapes.js" */

const views = /** @type {const} */ (["graph", "table", "output"]);
const maxLegendEntries = 14;

export class Results {
  #drawing = new Drawing({
    onSelect: (shape) => this.#inspect(shape),
    onExpand: (shape) => this.#expand(shape, ["out", "in"]),
  });
  /** How many edges were fetched, by vertex id and direction. @type {Map<string, number>} */
  #fetched = new Map();
  /** Ends the requests for neighbours when another result takes over. */
  #expansions = new AbortController();
  #graph = "";
  #cut = false;
  #onFailure;

  /** @param {(error: unknown) => void} onFailure */
  constructor(onFailure) {
    this.#onFailure = onFailure;
    for (const view of views) byId(`view-${view}`).addEventListener("click", () => this.#open(view));
    this.clear();
  }

  /** Goes back to the welcome. */
  clear() {
    this.#expansions.abort();
    this.#drawing.select(undefined);
    this.#open(undefined);
    byId("view-output").hidden = true;
  }

  /**
   * @param {string} graph
   * @param {QueryView | Preview} result
   */
  show(graph, result) {
    const isPreview = "revision" in result;
    const output = isPreview ? result.output : "";
    this.#expansions.abort();
    this.#expansions = new AbortController();
    this.#fetched.clear();
    this.#graph = graph;
    this.#cut = result.picture.cut;

    // The drawing needs its size to lay itself out.
    this.#open("graph");
    this.#drawing.show(result.picture, isPreview);
    this.#describeDrawing();
    this.#showTable(result.table);
    byId("pane-output").textContent = output;
    byId("view-output").hidden = !output;
    if (result.picture.vertices.length === 0) this.#open(output ? "output" : "table");
    else if (!isPreview && isListing(result.table)) this.#open("table");
  }

  /** @param {typeof views[number] | undefined} chosen */
  #open(chosen) {
    byId("welcome").hidden = chosen !== undefined;
    for (const view of views) {
      byId(`pane-${view}`).hidden = view !== chosen;
      byId(`view-${view}`).ariaSelected = String(view === chosen);
      byId(`view-${view}`).toggleAttribute("disabled", chosen === undefined);
    }
  }

  /** @param {Sheet} sheet */
  #showTable({ columns, rows, total }) {
    const titles = columns.map((title) => html("th", "", title));
    const head = columns.some(Boolean) && html("thead", "", html("tr", "", html("th", "ordinal"), ...titles));
    const body = rows.map((row, i) => html("tr", "", html("td", "ordinal", String(i + 1)), ...row.map((cell) => this.#cell(cell))));
    fill(
      byId("pane-table"),
      total === 0 ? html("p", "note", "No rows.") : html("table", "", head, html("tbody", "", ...body)),
      total > rows.length && html("p", "note", `… and ${counted(total - rows.length, "more row")}. tgdb query prints them all.`),
    );
    byId("pane-table").scrollTo(0, 0);
  }

  /** @param {Cell} cell */
  #cell({ text, vertex = 0, edge = 0 }) {
    const shape = this.#drawing.vertices.get(vertex) ?? this.#drawing.edges.get(edge);
    return html("td", "", shape ? button("", () => this.#drawing.select(shape), text) : text);
  }

  #describeDrawing() {
    const { vertices, edges, byChange } = this.#drawing;
    const drawn = [...vertices.values()].map((shape) => shape.data);
    fill(byId("legend"), ...(byChange ? changeLegend([...drawn, ...[...edges.values()].map((shape) => shape.data)]) : classLegend(drawn)));
    const size = `${counted(vertices.size, "vertex", "vertices")} and ${counted(edges.size, "edge")}`;
    const advice = byChange ? "Click one for its attributes." : "Click for attributes, double-click for neighbours.";
    byId("drawing-note").textContent = vertices.size === 0 ? "Nothing to draw." : `${this.#cut ? "Only a part is drawn: " : ""}${size}. ${advice}`;
  }

  /** Why no neighbours can be added, if so. */
  get #obstacle() {
    if (this.#drawing.byChange) return "A dry run shows the changes and what they touch. Run a query to look further.";
    return this.#drawing.full ? "The drawing is full. Run a narrower query to go on." : "";
  }

  /** @param {Shape | undefined} shape */
  #inspect(shape) {
    inspect(shape, {
      select: (other) => this.#drawing.select(other),
      fetched: (vertex, direction) => this.#fetched.get(direction + vertex.data.id) ?? 0,
      expand: (vertex, direction) => this.#expand(vertex, [direction]),
      obstacle: shape ? this.#obstacle : "",
    });
  }

  /**
   * Adds the next page of a vertex's neighbours.
   * @param {VertexShape} shape
   * @param {Direction[]} directions
   */
  async #expand(shape, directions) {
    if (this.#obstacle) return;
    const { signal } = this.#expansions;
    const vertex = shape.data.id;
    try {
      for (const direction of directions) {
        const offset = this.#fetched.get(direction + vertex) ?? 0;
        if (offset >= shape.data[direction]) continue;
        const request = { graph: this.#graph, vertex, direction, offset, drawn: [...this.#drawing.vertices.keys()] };
        /** @type {Page} */
        const page = await call("explore/neighbours", request, signal);
        this.#drawing.add(page);
        this.#fetched.set(direction + vertex, page.next);
      }
      this.#describeDrawing();
      this.#drawing.select(shape);
    } catch (error) {
      if (!signal.aborted) this.#onFailure(error);
    }
  }
}

/**
 * Tells whether a result has columns that a drawing would not show.
 * @param {Sheet} sheet
 */
function isListing({ rows: [first = []] }) {
  return first.length > 1 && first.some((cell) => !cell.vertex && !cell.edge);
}

/** @param {ShownVertex[]} vertices */
function classLegend(vertices) {
  /** @type {Map<string, number>} */
  const counts = new Map();
  for (const { type } of vertices) counts.set(type, (counts.get(type) ?? 0) + 1);
  return [...counts]
    .sort((a, b) => b[1] - a[1])
    .slice(0, maxLegendEntries)
    .map(([type, n]) => paint(html("span", "", `${simpleName(type)} `, html("b", "", number(n))), type));
}

/** @param {ShownElement[]} elements */
function changeLegend(elements) {
  const present = new Set(elements.flatMap((element) => [element.change ?? "unchanged", element.culprit ? "culprit" : ""]));
  const entries = { created: "+ created", changed: "~ changed", deleted: "− deleted", culprit: "! breaks the assertion", unchanged: "unchanged" };
  return Object.entries(entries)
    .filter(([tone]) => present.has(tone))
    .map(([tone, text]) => html("span", tone, text));
}
