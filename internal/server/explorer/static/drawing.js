// The drawn graph: what is in it, what is selected, and what the pointer does to it.

import { Camera } from "./camera.js";
import { byId, fill, find, svg } from "./dom.js";
import { layOut } from "./layout.js";
import { EdgeShape, VertexShape } from "./shapes.js";

/** @import { Point } from "./layout.js" */
/** @typedef {VertexShape | EdgeShape} Shape */

/** The drawing takes no further neighbours beyond these sizes, so that it stays quick. */
const maxVertices = 500;
const maxEdges = 2000;
/** With more edges than this, only the one pointed at shows its class. */
const maxLabelledEdges = 90;
const glideMilliseconds = 280;

export class Drawing {
  /** @type {Map<number, VertexShape>} */
  vertices = new Map();
  /** @type {Map<number, EdgeShape>} */
  edges = new Map();
  /** Whether colours show what a transformation changed, instead of classes. */
  byChange = false;

  #view = find("#drawing", SVGSVGElement);
  #edgeLayer = svg("g", {});
  #vertexLayer = svg("g", {});
  #camera;
  #listeners;
  #frame = 0;

  /** @param {{onSelect: (shape?: Shape) => void, onExpand: (shape: VertexShape) => void}} listeners */
  constructor(listeners) {
    const scene = svg("g", {}, this.#edgeLayer, this.#vertexLayer);
    this.#view.append(scene);
    this.#camera = new Camera(this.#view, scene);
    this.#listeners = listeners;
    this.#view.addEventListener("pointerdown", (event) => this.#press(event));
    this.#view.addEventListener("dblclick", (event) => {
      const shape = this.#shapeAt(event);
      if (shape instanceof VertexShape) listeners.onExpand(shape);
    });
    this.#view.addEventListener("keydown", (event) => {
      if (event.key === "Enter") this.select(this.#shapeAt(event));
      if (event.key === "Escape") this.select(undefined);
    });
    byId("zoom-in").addEventListener("click", () => this.#camera.zoom(1.3));
    byId("zoom-out").addEventListener("click", () => this.#camera.zoom(1 / 1.3));
    byId("zoom-fit").addEventListener("click", () => this.fit());
  }

  get full() {
    return this.vertices.size >= maxVertices || this.edges.size >= maxEdges;
  }

  /**
   * Replaces what is drawn.
   * @param {Picture} picture
   * @param {boolean} byChange
   */
  show(picture, byChange) {
    this.select(undefined);
    this.vertices.clear();
    this.edges.clear();
    fill(this.#vertexLayer);
    fill(this.#edgeLayer);
    this.byChange = byChange;
    this.add(picture);
  }

  /**
   * Adds the elements that are not drawn yet, and makes room for them.
   * @param {Picture} picture
   */
  add(picture) {
    for (const data of picture.vertices.filter(({ id }) => !this.vertices.has(id))) {
      const shape = new VertexShape(data, this.byChange);
      this.vertices.set(data.id, shape);
      this.#vertexLayer.append(shape.element);
    }
    for (const data of picture.edges.filter(({ id }) => !this.edges.has(id))) {
      const from = this.vertices.get(data.from);
      const to = this.vertices.get(data.to);
      if (!from || !to) continue;
      const shape = new EdgeShape(data, from, to);
      this.edges.set(data.id, shape);
      this.#edgeLayer.append(shape.element);
    }
    this.#view.classList.toggle("crowded", this.edges.size > maxLabelledEdges);
    this.#assignLanes();
    this.#arrange();
  }

  /** @param {Shape | undefined} shape */
  select(shape) {
    for (const vertex of this.vertices.values()) vertex.element.classList.toggle("selected", vertex === shape);
    for (const edge of this.edges.values()) {
      edge.element.classList.toggle("selected", edge === shape);
      edge.element.classList.toggle("near", edge.from === shape || edge.to === shape);
    }
    this.#listeners.onSelect(shape);
  }

  fit() {
    this.#camera.fit([...this.vertices.values()].flatMap((shape) => shape.at ?? []));
  }

  #assignLanes() {
    /** @type {Map<string, EdgeShape[]>} */
    const bundles = new Map();
    for (const edge of this.edges.values()) {
      const ends = [edge.data.from, edge.data.to].sort().join();
      const bundle = bundles.get(ends) ?? [];
      edge.lane = bundle.push(edge) - 1;
      bundles.set(ends, bundle);
    }
    for (const bundle of bundles.values()) bundle.forEach((edge) => (edge.lanes = bundle.length));
  }

  /** Lays the graph out, and lets the vertices that were there before glide to their new places. */
  #arrange() {
    const shapes = [...this.vertices.values()];
    const index = new Map(shapes.map((shape, i) => [shape, i]));
    /** @type {[number, number][]} */
    const links = [...this.edges.values()].map(({ from, to }) => [index.get(from) ?? 0, index.get(to) ?? 0]);
    const before = shapes.map((shape) => shape.at);
    const after = layOut(before, links, this.#camera.aspect);
    const glides = before.some(Boolean) && shapes.length <= 150 && !matchMedia("(prefers-reduced-motion)").matches;
    const start = performance.now();
    const step = () => {
      const done = glides ? Math.min(1, (performance.now() - start) / glideMilliseconds) : 1;
      shapes.forEach((shape, i) => shape.moveTo(between(before[i] ?? after[i], after[i], done * (2 - done))));
      this.edges.forEach((edge) => edge.follow());
      this.fit();
      if (done < 1) this.#frame = requestAnimationFrame(step);
    };
    cancelAnimationFrame(this.#frame);
    step();
  }

  /** @param {Event} event */
  #shapeAt(event) {
    const element = event.target instanceof Element ? event.target.closest(".vertex, .edge") : null;
    if (!(element instanceof SVGElement)) return undefined;
    return this.vertices.get(Number(element.dataset.vertex)) ?? this.edges.get(Number(element.dataset.edge));
  }

  /**
   * A press that moves drags its vertex or else the whole scene; one that does not selects.
   * @param {PointerEvent} press
   */
  #press(press) {
    if (press.button !== 0) return;
    const shape = this.#shapeAt(press);
    const grip = this.#camera.pointAt(press);
    const gesture = new AbortController();
    let dragged = false;
    const move = (/** @type {PointerEvent} */ event) => {
      dragged ||= Math.hypot(event.clientX - press.clientX, event.clientY - press.clientY) > 4;
      if (!dragged) return;
      if (shape instanceof VertexShape) this.#drag(shape, this.#camera.pointAt(event));
      else this.#camera.hold(grip, event);
    };
    const release = () => {
      gesture.abort();
      if (!dragged) this.select(shape);
    };
    addEventListener("pointermove", move, { signal: gesture.signal });
    addEventListener("pointerup", release, { signal: gesture.signal });
    addEventListener("pointercancel", () => gesture.abort(), { signal: gesture.signal });
  }

  /**
   * @param {VertexShape} shape
   * @param {Point} point
   */
  #drag(shape, point) {
    shape.moveTo(point);
    for (const edge of this.edges.values()) {
      if (edge.from === shape || edge.to === shape) edge.follow();
    }
  }
}

/**
 * @param {Point} p
 * @param {Point} q
 * @param {number} share
 */
function between(p, q, share) {
  return { x: p.x + (q.x - p.x) * share, y: p.y + (q.y - p.y) * share };
}
