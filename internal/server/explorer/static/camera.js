// Panning and zooming.

import { bounds, radius } from "./layout.js";

/** @import { Point } from "./layout.js" */

const minScale = 0.03;
const maxScale = 4;
/** Below this scale no text could be read, and none is drawn. */
const legibleScale = 0.3;

export class Camera {
  /** The point of the scene that lies in the middle of the view. */
  #centre = { x: 0, y: 0 };
  #scale = 1;
  /** The width of the view when the scene was last placed in it. */
  #width = 0;
  #view;
  #scene;

  /**
   * @param {SVGSVGElement} view
   * @param {SVGGElement} scene
   */
  constructor(view, scene) {
    this.#view = view;
    this.#scene = scene;
    view.addEventListener("wheel", (event) => this.#wheel(event), { passive: false });
    new ResizeObserver(() => this.#resize()).observe(view);
  }

  get aspect() {
    return this.#view.clientWidth / this.#view.clientHeight || 1.5;
  }

  /**
   * Returns the point of the scene under the pointer.
   * @param {MouseEvent} event
   */
  pointAt(event) {
    const box = this.#view.getBoundingClientRect();
    return {
      x: this.#centre.x + (event.clientX - box.left - box.width / 2) / this.#scale,
      y: this.#centre.y + (event.clientY - box.top - box.height / 2) / this.#scale,
    };
  }

  /**
   * Shifts the scene so that one of its points lies under the pointer.
   * @param {Point} point
   * @param {MouseEvent} event
   */
  hold(point, event) {
    const now = this.pointAt(event);
    this.#centre = { x: this.#centre.x + point.x - now.x, y: this.#centre.y + point.y - now.y };
    this.#apply();
  }

  /** @param {number} factor */
  zoom(factor) {
    this.#scale = Math.min(maxScale, Math.max(minScale, this.#scale * factor));
    this.#apply();
  }

  /** @param {Point[]} points */
  fit(points) {
    if (points.length === 0 || this.#view.clientWidth === 0) return;
    const box = bounds(points);
    const margin = 2 * radius + 20;
    const roomForLegendAndNote = 70;
    this.#centre = { x: box.left + box.width / 2, y: box.top + box.height / 2 };
    this.#scale = Math.min(
      1.3,
      this.#view.clientWidth / (box.width + margin),
      (this.#view.clientHeight - roomForLegendAndNote) / (box.height + margin),
    );
    this.zoom(1);
  }

  /** @param {WheelEvent} event */
  #wheel(event) {
    event.preventDefault();
    const point = this.pointAt(event);
    const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? event.deltaY : 30 * event.deltaY;
    this.zoom(Math.exp(-pixels / 500));
    this.hold(point, event);
  }

  /**
   * Keeps the scene where it is. Otherwise the inspector, which the first click of a
   * double click opens, would pull the vertex away from the second.
   */
  #resize() {
    if (this.#view.clientWidth === 0) return;
    this.#centre.x += (this.#view.clientWidth - this.#width) / 2 / this.#scale;
    this.#apply();
  }

  #apply() {
    this.#width = this.#view.clientWidth;
    const x = this.#view.clientWidth / 2 - this.#centre.x * this.#scale;
    const y = this.#view.clientHeight / 2 - this.#centre.y * this.#scale;
    this.#scene.setAttribute("transform", `translate(${x} ${y}) scale(${this.#scale})`);
    this.#view.classList.toggle("distant", this.#scale < legibleScale);
  }
}
