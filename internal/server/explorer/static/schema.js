// The list of classes with their counts, and first queries made from it.

import { button, byId, fill, find, html } from "./dom.js";
import { assignColours, dot } from "./palette.js";
import { counted, number, quoteName } from "./words.js";

/**
 * @param {Schema} schema
 * @param {(query: string) => void} run
 */
export function showSchema(schema, run) {
  const filter = find("#class-filter", HTMLInputElement);
  const list = () => {
    const wanted = (/** @type {SchemaClass} */ c) => c.name.toLowerCase().includes(filter.value.toLowerCase());
    fill(
      byId("schema"),
      section("Vertices", schema.vertices, schema.vertex_classes.filter(wanted), filter.value !== "", run),
      section("Edges", schema.edges, schema.edge_classes.filter(wanted), filter.value !== "", run),
    );
  };
  filter.oninput = list;
  list();
  fill(
    byId("examples"),
    ...examples(schema).map(([title, query]) => button("", () => run(query), title, html("code", "", query))),
  );
}

/**
 * Gives the most common classes the most distinct colours.
 * @param {Schema} schema
 */
export function colourSchema(schema) {
  assignColours(commonest(schema.vertex_classes).map((c) => c.name));
}

/** @param {SchemaClass[]} classes */
function commonest(classes) {
  return classes.filter((c) => !c.abstract && c.count > 0).sort((a, b) => b.count - a.count);
}

/**
 * @param {string} title
 * @param {number} total
 * @param {SchemaClass[]} classes
 * @param {boolean} unfolded whether classes without elements are in sight
 * @param {(query: string) => void} run
 */
function section(title, total, classes, unfolded, run) {
  const sorted = classes.toSorted((a, b) => a.name.localeCompare(b.name));
  const absent = sorted.filter((c) => c.count === 0).map((c) => row(c, run));
  const fold = html("details", "absent", html("summary", "", `${counted(absent.length, "class", "classes")} without elements…`), ...absent);
  fold.open = unfolded;
  return html(
    "section",
    "",
    html("h2", "", title, html("span", "", number(total))),
    ...sorted.filter((c) => c.count > 0).map((c) => row(c, run)),
    absent.length > 0 && fold,
  );
}

/**
 * @param {SchemaClass} c
 * @param {(query: string) => void} run
 */
function row(c, run) {
  const ofEdges = c.from !== undefined;
  const query = `${ofEdges ? "E" : "V"}{${quoteName(c.name)}}`;
  const sign = ofEdges || c.abstract ? html("span", "dot") : dot(c.name);
  const pick = button("pick", () => run(query), sign, html("span", "name", c.name), html("span", "count", number(c.count)));
  pick.title = c.name;

  const facts = factsOf(c);
  const toggle = () => {
    facts.hidden = !facts.hidden;
    more.ariaExpanded = String(!facts.hidden);
  };
  const more = button("more", toggle, "›");
  more.ariaLabel = `Definition of ${c.name}`;
  toggle();

  const element = html("div", "class", pick, more, facts);
  element.classList.toggle("abstract", Boolean(c.abstract));
  element.classList.toggle("of-edges", ofEdges);
  return element;
}

/** @param {SchemaClass} c */
function factsOf(c) {
  return html(
    "ul",
    "",
    c.abstract && html("li", "", "abstract"),
    c.superclasses.length > 0 && html("li", "", `is a ${c.superclasses.join(", ")}`),
    c.from !== undefined && html("li", "", `from ${endOf(c.from)}`),
    c.to !== undefined && html("li", "", `to ${endOf(c.to)}`),
    ...c.attributes.map(({ name, domain }) => html("li", "", html("b", "", name), `: ${domain}`)),
    c.attributes.length === 0 && html("li", "", "no attributes"),
  );
}

/** @param {SchemaEnd} end */
function endOf({ class: name, role, min, max }) {
  return `${name} (${min}..${max < 0 ? "*" : max})${role ? ` as ${role}` : ""}`;
}

/**
 * @param {Schema} schema
 * @returns {[title: string, query: string][]}
 */
function examples(schema) {
  /** @type {[string, string][]} */
  const found = [["Draw the graph, or the start of it", "V"]];
  const classes = commonest(schema.vertex_classes);
  const attributed = classes.find((c) => c.attributes.length > 0);
  if (attributed) {
    const attribute = quoteName(attributed.attributes[0].name);
    found.push(["List an attribute", `from v: V{${quoteName(attributed.name)}} report v, v.${attribute} end`]);
  }
  if (classes.length > 0) {
    found.push(["Follow edges", `from v: V{${quoteName(classes[0].name)}}, w: v --> report v, w end`]);
  }
  return found;
}
