// One colour for each vertex class, the same in the schema and in the drawing.

import { html } from "./dom.js";

const colours = [
  "#8fb8ff", "#ffc96b", "#7fdcb9", "#f7a1c0", "#c3abf7", "#ffab85", "#83d7ee",
  "#c5e07c", "#e3c3a0", "#f4e27a", "#e9a8ee", "#a9c7c9", "#ff9c9c", "#b3bdf2",
];

/** @type {Map<string, string>} */
const assigned = new Map();

/**
 * Hands out the colours afresh. Classes that come first do not share one.
 * @param {string[]} classes
 */
export function assignColours(classes) {
  assigned.clear();
  classes.forEach(colourOf);
}

/** @param {string} className */
function colourOf(className) {
  const colour = assigned.get(className) ?? colours[assigned.size % colours.length];
  assigned.set(className, colour);
  return colour;
}

/**
 * @template {ElementCSSInlineStyle} T
 * @param {T} element
 * @param {string} className
 */
export function paint(element, className) {
  element.style.setProperty("--colour", colourOf(className));
  return element;
}

/** @param {string} className */
export function dot(className) {
  return paint(html("span", "dot"), className);
}
