// What a vertex and an edge look like.

import { svg } from "./dom.js";
import { radius } from "./layout.js";
import { paint } from "./palette.js";
import { clip, simpleName } from "./words.js";

/** @import { Point } from "./layout.js" */

/** Signs repeat what the colours say, for those who cannot tell them apart. */
const signs = { created: "+", changed: "~", deleted: "−", culprit: "!" };
/** Of an edge's label, on average. */
const letterWidth = 5.5;

export class VertexShape {
  /** @type {Point | undefined} */
  at;

  /**
   * @param {ShownVertex} data
   * @param {boolean} byChange whether the colour shows the change instead of the class
   */
  constructor(data, byChange) {
    this.data = data;
    const name = clip(simpleName(data.type), 11);
    const sign = data.culprit ? signs.culprit : data.change && signs[data.change];
    const description = `v${data.id}: ${data.type}`;
    this.element = svg(
      "g",
      { class: `vertex ${tones(data, byChange)}`, "data-vertex": data.id, tabindex: 0, role: "button", "aria-label": description },
      svg("title", {}, description),
      svg("circle", { class: "halo", r: radius + 8 }),
      svg("circle", { class: "disc", r: radius }),
      label("title", name, -6),
      label("caption", clip(data.caption || `v${data.id}`, 10), 8),
      sign && svg("g", { class: "badge", transform: "translate(20 -20)" }, svg("circle", { r: 9 }), svg("text", {}, sign)),
    );
    if (!byChange) paint(this.element, data.type);
  }

  /** @param {Point} point */
  moveTo(point) {
    this.at = point;
    this.element.setAttribute("transform", `translate(${point.x} ${point.y})`);
  }
}

export class EdgeShape {
  /** The edge's place among those between the same two vertices, and their number. */
  lane = 0;
  lanes = 1;
  #line = svg("path", { class: "line" });
  #reach = svg("path", { class: "reach" });
  #head = svg("path", { class: "head", d: "M0 0L-9 -3.8L-9 3.8z" });
  #label = svg("text", {});

  /**
   * @param {ShownEdge} data
   * @param {VertexShape} from
   * @param {VertexShape} to
   */
  constructor(data, from, to) {
    this.data = data;
    this.from = from;
    this.to = to;
    this.#label.textContent = clip(simpleName(data.type), 14);
    this.element = svg(
      "g",
      { class: `edge ${tones(data, false)}`, "data-edge": data.id },
      svg("title", {}, `e${data.id}: ${data.type}`),
      this.#reach,
      this.#line,
      this.#head,
      this.#label,
    );
  }

  /** Draws the edge between the places where its ends are now. */
  follow() {
    if (!this.from.at || !this.to.at) return;
    const { path, tip, heading, middle, slope } = this.from === this.to ? loop(this.from.at, this.lane) : arc(this.from.at, this.to.at, this.#bend());
    const room = Math.hypot(this.to.at.x - this.from.at.x, this.to.at.y - this.from.at.y) - 2 * radius;
    this.element.classList.toggle("short", this.from !== this.to && room < letterWidth * (this.#label.textContent.length + 2));
    this.#line.setAttribute("d", path);
    this.#reach.setAttribute("d", path);
    this.#head.setAttribute("transform", `translate(${tip.x} ${tip.y}) rotate(${heading})`);
    this.#label.setAttribute("transform", `translate(${middle.x} ${middle.y}) rotate(${Math.abs(slope) > 90 ? slope + 180 : slope})`);
  }

  #bend() {
    const spread = Math.min(40, 240 / this.lanes);
    return (this.lane - (this.lanes - 1) / 2) * spread * Math.sign(this.data.to - this.data.from);
  }
}

/**
 * @param {ShownElement} data
 * @param {boolean} byChange
 */
function tones(data, byChange) {
  return `${data.change ?? (byChange ? "unchanged" : "")} ${data.culprit ? "culprit" : ""}`;
}

/**
 * Returns a line of text that is small enough to stay inside a vertex.
 * @param {string} className
 * @param {string} text
 * @param {number} y
 */
function label(className, text, y) {
  const element = svg("text", { class: className, y }, text);
  if (text.length > 6) element.style.fontSize = `${73 / text.length}px`;
  return element;
}

/**
 * @param {Point} p
 * @param {Point} q
 */
function degrees(p, q) {
  return (Math.atan2(q.y - p.y, q.x - p.x) * 180) / Math.PI;
}

/**
 * Returns the point at a distance from p on the way to q.
 * @param {Point} p
 * @param {Point} q
 * @param {number} distance
 */
function towards(p, q, distance) {
  const share = distance / (Math.hypot(q.x - p.x, q.y - p.y) || 1);
  return { x: p.x + (q.x - p.x) * share, y: p.y + (q.y - p.y) * share };
}

/**
 * @param {Point} p
 * @param {Point} q
 * @param {number} bend how far the curve's control point lies off the straight line
 */
function arc(p, q, bend) {
  const share = bend / (Math.hypot(q.x - p.x, q.y - p.y) || 1);
  const control = { x: (p.x + q.x) / 2 - (q.y - p.y) * share, y: (p.y + q.y) / 2 + (q.x - p.x) * share };
  const start = towards(p, control, radius);
  const end = towards(q, control, radius + 8);
  return {
    path: `M${start.x} ${start.y}Q${control.x} ${control.y} ${end.x} ${end.y}`,
    tip: towards(q, control, radius + 1),
    heading: degrees(control, q),
    middle: { x: (start.x + 2 * control.x + end.x) / 4, y: (start.y + 2 * control.y + end.y) / 4 },
    slope: degrees(p, q),
  };
}

/**
 * @param {Point} p
 * @param {number} lane
 */
function loop(p, lane) {
  const height = radius + 50 + 18 * lane;
  const left = { x: p.x - height / 2, y: p.y - height };
  const right = { x: p.x + height / 2, y: p.y - height };
  const start = towards(p, left, radius);
  const tip = towards(p, right, radius + 1);
  return {
    path: `M${start.x} ${start.y}C${left.x} ${left.y} ${right.x} ${right.y} ${tip.x} ${tip.y}`,
    tip,
    heading: degrees(right, p),
    middle: { x: p.x, y: p.y - 0.75 * height - 6 },
    slope: 0,
  };
}
