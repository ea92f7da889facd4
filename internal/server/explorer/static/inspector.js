// The panel that shows the selected element.

import { button, byId, fill, html } from "./dom.js";
import { dot } from "./palette.js";
import { VertexShape } from "./shapes.js";
import { number } from "./words.js";

/** @import { Shape } from "./drawing.js" */
/** @import { EdgeShape } from "./shapes.js" */

/**
 * @typedef {object} Controls
 * @property {(shape?: Shape) => void} select
 * @property {(shape: VertexShape, direction: Direction) => number} fetched how many edges were asked for so far
 * @property {(shape: VertexShape, direction: Direction) => void} expand
 * @property {string} obstacle why no neighbours can be added, if so
 */

/**
 * @param {Shape | undefined} shape
 * @param {Controls} controls
 */
export function inspect(shape, controls) {
  const panel = byId("inspector");
  panel.hidden = !shape;
  if (!shape) return;
  const { data } = shape;
  const isVertex = shape instanceof VertexShape;
  const close = button("", () => controls.select(undefined), "×");
  close.ariaLabel = "Close";
  fill(
    panel,
    html("header", "", isVertex && dot(data.type), html("h2", "", data.type, html("small", "", `${isVertex ? "v" : "e"}${data.id}`)), close),
    data.change && html("p", `verdict ${data.change}`, `Would be ${data.change}`),
    data.culprit && html("p", "verdict culprit", "Breaks the assertion"),
    html("h3", "", "Attributes"),
    data.attributes.length > 0 ? html("table", "", html("tbody", "", ...data.attributes.map(attributeRow))) : html("p", "note", "None"),
    html("h3", "", isVertex ? "Neighbours" : "Ends"),
    ...(isVertex ? neighbours(shape, controls) : ends(shape, controls)),
  );
}

/** @param {ShownAttribute} attribute */
function attributeRow({ name, text, before }) {
  return html("tr", "", html("th", "", name), html("td", "", before !== undefined && html("del", "", before), text));
}

/**
 * @param {EdgeShape} edge
 * @param {Controls} controls
 */
function ends({ from, to, data }, controls) {
  return /** @type {const} */ ([["From", from, data.from_before], ["To", to, data.to_before]]).map(([title, shape, before]) => {
    const moved = before !== undefined && before !== shape.data.id && html("del", "", `v${before}`);
    return button("expand", () => controls.select(shape), title, html("span", "note", moved, `v${shape.data.id}: ${shape.data.type}`));
  });
}

/**
 * @param {VertexShape} shape
 * @param {Controls} controls
 */
function neighbours(shape, controls) {
  if (controls.obstacle) return [html("p", "note", controls.obstacle)];
  return /** @type {const} */ ([["out", "outgoing"], ["in", "incoming"]]).map(([direction, word]) => {
    const total = shape.data[direction];
    const fetched = Math.min(total, controls.fetched(shape, direction));
    const title = fetched === total ? `${total === 0 ? "No" : "All"} ${word}` : `${fetched === 0 ? "Show" : "More"} ${word}`;
    const progress = fetched > 0 && fetched < total ? `${number(fetched)} of ${number(total)}` : number(total);
    const element = button(`expand ${word}`, () => controls.expand(shape, direction), title, html("span", "note", progress));
    element.disabled = fetched === total;
    return element;
  });
}
