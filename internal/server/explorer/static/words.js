// Numbers and names as the page writes them.

/** @param {number} n */
export function number(n) {
  return n.toLocaleString("en");
}

/**
 * @param {number} n
 * @param {string} one
 * @param {string} [many]
 */
export function counted(n, one, many = `${one}s`) {
  return `${number(n)} ${n === 1 ? one : many}`;
}

/**
 * @param {string} text
 * @param {number} length
 */
export function clip(text, length) {
  const characters = [...text];
  return characters.length > length ? `${characters.slice(0, length - 1).join("")}…` : text;
}

/** @param {string} qualified */
export function simpleName(qualified) {
  return qualified.slice(qualified.lastIndexOf(".") + 1);
}

/**
 * Spells a class or attribute name so that a query can hold it.
 * @param {string} name
 */
export function quoteName(name) {
  return name
    .split(".")
    .map((part) => (/^[A-Za-z_]\w*$/.test(part) ? part : `\`${part}\``))
    .join(".");
}
