// Ties the page together: what Run, Dry run and Commit do.

import { call, Refusal, takeTokenFromAddress } from "./api.js";
import { byId, fill, find } from "./dom.js";
import { Editor } from "./editor.js";
import { hideFault, showFault } from "./fault.js";
import { Results } from "./results.js";
import { colourSchema, showSchema } from "./schema.js";
import { readScripts } from "./scripts.js";
import { clip, counted, number } from "./words.js";

/** @typedef {"query" | "transform"} Mode */

const maxHistory = 30;
const placeholders = {
  query: "A GReQL query, such as: from v: V with degree(v) > 2 report v, degree(v) end",
  transform: "A GReTL script, such as: Delete <== from v: V with degree(v) = 0 reportSet v end;",
};

const graphChoice = find("#graph", HTMLSelectElement);
const historyChoice = find("#history", HTMLSelectElement);
const fileChoice = find("#files", HTMLInputElement);
const commitButton = find("#commit", HTMLButtonElement);
const editor = new Editor({ onRun: run, onEdit: withdrawCommit });
const results = new Results(report);

/** @type {Mode} */
let mode = "query";
const drafts = { query: "", transform: "" };
/** @type {{mode: Mode, text: string}[]} */
let past = [];
/** @type {Record<string, string>} */
let includes = {};
/** The dry run that Commit would repeat for good. @type {{request: object, summary: string} | undefined} */
let tried;
/** @type {AbortController | undefined} */
let running;

/** @param {Mode} next */
function setMode(next) {
  drafts[mode] = editor.text;
  mode = next;
  editor.text = drafts[mode];
  editor.placeholder = placeholders[mode];
  byId("mode-query").ariaSelected = String(mode === "query");
  byId("mode-transform").ariaSelected = String(mode === "transform");
  byId("run").textContent = mode === "query" ? "Run" : "Dry run";
  byId("open").hidden = commitButton.hidden = mode === "query";
  const names = mode === "query" ? [] : Object.keys(includes);
  byId("includes").textContent = names.length > 0 ? `with ${names.join(", ")}` : "";
  hideFault();
  editor.focus();
}

/**
 * @param {Mode} next
 * @param {string} text
 */
function enter(next, text) {
  setMode(next);
  editor.text = text;
  withdrawCommit();
}

function withdrawCommit() {
  tried = undefined;
  commitButton.disabled = true;
}

/**
 * @param {string} text
 * @param {boolean} [done]
 */
function setStatus(text, done = false) {
  byId("status").textContent = text;
  byId("status").classList.toggle("done", done);
}

/** @param {unknown} error */
function report(error) {
  editor.mark(showFault(error instanceof Refusal ? error.fault : { message: String(error) }));
}

/**
 * Does one piece of work at a time: a new one, or Stop, cancels the one before.
 * @param {(signal: AbortSignal) => Promise<void>} work
 */
async function perform(work) {
  running?.abort();
  const own = (running = new AbortController());
  hideFault();
  editor.mark([]);
  setStatus("Running…");
  byId("stop").hidden = false;
  try {
    await work(own.signal);
  } catch (error) {
    if (running !== own) return;
    results.clear();
    setStatus(own.signal.aborted ? "Stopped" : "Failed");
    if (!own.signal.aborted) report(error);
  } finally {
    if (running === own) byId("stop").hidden = true;
  }
}

function run() {
  const text = editor.text;
  if (text.trim() === "") return;
  past = [{ mode, text }, ...past.filter((entry) => entry.text !== text)].slice(0, maxHistory);
  listHistory();
  withdrawCommit();
  perform((signal) => (mode === "query" ? query(text, signal) : dryRun(text, signal)));
}

/**
 * @param {string} text
 * @param {AbortSignal} signal
 */
async function query(text, signal) {
  const graph = graphChoice.value;
  const start = performance.now();
  /** @type {QueryView} */
  const view = await call("explore/query", { graph, query: text }, signal);
  setStatus(`${counted(view.table.total, "row")} in ${number(Math.ceil(performance.now() - start))} ms`);
  results.show(graph, view);
}

/**
 * @param {string} script
 * @param {AbortSignal} signal
 */
async function dryRun(script, signal) {
  const request = { graph: graphChoice.value, script, includes };
  /** @type {Preview} */
  const preview = await call("explore/preview", request, signal);
  const summary = `${number(preview.created)} created, ${number(preview.changed)} changed, ${number(preview.deleted)} deleted`;
  // The fault's panel takes its room first, so that the drawing fits what is left.
  if (preview.error) report(new Refusal(preview.error));
  results.show(request.graph, preview);
  setStatus(preview.error ? `Dry run failed after ${summary}` : `Dry run: ${summary}. Not committed yet.`);
  if (preview.error || editor.text !== script) return;
  tried = { request: { ...request, revision: preview.revision }, summary };
  commitButton.disabled = false;
}

function commit() {
  if (!tried) return;
  const { request, summary } = tried;
  withdrawCommit();
  perform(async () => {
    // A commit cannot be stopped from here: the page could not tell whether it had happened.
    byId("stop").hidden = true;
    await call("explore/commit", request);
    await loadSchema();
    results.clear();
    setStatus(`Committed: ${summary}`, true);
  });
}

function listHistory() {
  fill(historyChoice, new Option("History"), ...past.map(({ text }) => new Option(clip(text.replace(/\s+/g, " "), 80))));
  historyChoice.disabled = past.length === 0;
}

async function loadSchema() {
  /** @type {Schema} */
  const schema = await call(`schema?graph=${encodeURIComponent(graphChoice.value)}`);
  colourSchema(schema);
  showSchema(schema, (text) => {
    enter("query", text);
    run();
  });
}

async function openScripts() {
  const files = [...(fileChoice.files ?? [])];
  if (files.length === 0) return;
  const scripts = await readScripts(files);
  fileChoice.value = "";
  includes = scripts.includes;
  enter("transform", scripts.main);
}

async function connect() {
  /** @type {Overview} */
  const overview = await call("explore/overview");
  document.title = `${overview.store} · tgdb`;
  byId("store").textContent = overview.store;
  byId("read-only").hidden = !overview.read_only;
  byId("mode-transform").hidden = overview.read_only;
  editor.keywords = new Set([...overview.keywords, ...overview.operations]);
  fill(graphChoice, ...overview.graphs.map((name) => new Option(name, name, false, name === "main")));
  if (overview.graphs.length === 0) setStatus("The store holds no graph yet.");
  else await loadSchema();
}

byId("mode-query").addEventListener("click", () => setMode("query"));
byId("mode-transform").addEventListener("click", () => setMode("transform"));
byId("run").addEventListener("click", run);
byId("stop").addEventListener("click", () => running?.abort());
byId("open").addEventListener("click", () => fileChoice.click());
commitButton.addEventListener("click", commit);
fileChoice.addEventListener("change", () => openScripts().catch(report));
historyChoice.addEventListener("change", () => {
  const entry = past[historyChoice.selectedIndex - 1];
  historyChoice.selectedIndex = 0;
  enter(entry.mode, entry.text);
});
graphChoice.addEventListener("change", () => {
  running?.abort();
  withdrawCommit();
  results.clear();
  setStatus("");
  loadSchema().catch(report);
});
addEventListener("hashchange", () => {
  takeTokenFromAddress();
  location.reload();
});

takeTokenFromAddress();
setMode("query");
listHistory();
connect().catch(report);
