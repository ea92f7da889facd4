// Script files from the user's own disk. The server reads no files, so a script's includes travel with it.

/**
 * Reads the chosen files. The main script is the one that no other includes.
 * @param {File[]} files
 * @returns {Promise<{main: string, includes: Record<string, string>}>}
 */
export async function readScripts(files) {
  const scripts = await Promise.all(files.map(async (file) => ({ name: file.name, text: decode(await file.arrayBuffer()) })));
  const included = new Set(scripts.flatMap(({ text }) => includedNames(text)));
  const main = scripts.find(({ name }) => !included.has(name)) ?? scripts[0];
  return { main: main.text, includes: Object.fromEntries(scripts.filter((s) => s !== main).map((s) => [s.name, s.text])) };
}

/** @param {string} script */
function includedNames(script) {
  return [...script.matchAll(/ExecuteTransformation\s+["'](?:[^"']*\/)?([^"'/]+)["']/g)].map((match) => match[1]);
}

/**
 * Reads UTF-16 by its byte-order mark, else UTF-8, else windows-1252.
 * @param {ArrayBuffer} data
 */
function decode(data) {
  const [first, second] = new Uint8Array(data);
  if (first === 0xff && second === 0xfe) return new TextDecoder("utf-16le").decode(data);
  if (first === 0xfe && second === 0xff) return new TextDecoder("utf-16be").decode(data);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(data);
  } catch {
    return new TextDecoder("windows-1252").decode(data);
  }
}
