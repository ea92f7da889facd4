// Loads the CSV files of a folder into Kùzu and times queries on the open database.
// Usage: node kuzu.cjs MODULES DATA RUNS QUERY...; prints a line of JSON for each query.
"use strict";
const fs = require("node:fs");
const path = require("node:path");

const [modules, data, runs, ...queries] = process.argv.slice(2);
const kuzu = require(path.resolve(modules, "node_modules", "kuzu"));
const file = path.join(data, "social.kuzu");
fs.rmSync(file, { force: true });
const database = new kuzu.Database(file);
const connection = new kuzu.Connection(database);

/** @type {(query: string) => Record<string, unknown>[]} */
const ask = (query) => {
  const result = connection.querySync(query);
  const rows = result.getAllSync();
  result.close(); // one that outlives its database crashes the process
  return rows;
};

/** @type {(name: string) => string} */
const csv = (name) => JSON.stringify(path.join(data, `${name}.csv`));

ask("CREATE NODE TABLE City (id INT64 PRIMARY KEY, name STRING)");
ask("CREATE NODE TABLE Person (id INT64, name STRING PRIMARY KEY, age INT64, city INT64)");
ask("CREATE NODE TABLE Post (id INT64 PRIMARY KEY, length INT64, author INT64)");
ask("CREATE REL TABLE Knows (FROM Person TO Person)");
ask("CREATE REL TABLE LivesIn (FROM Person TO City)");
ask("CREATE REL TABLE Author (FROM Post TO Person)");
for (const table of ["City", "Person", "Post"]) {
  ask(`COPY ${table} FROM ${csv(table.toLowerCase())} (header = false)`);
}
/** @type {(column: string) => string} */
const nameOf = (column) => `concat('person', CAST(${column} AS STRING))`;
ask(`COPY Knows FROM (LOAD FROM ${csv("knows")} (header = false) RETURN ${nameOf("column0")}, ${nameOf("column1")})`);
ask(`COPY LivesIn FROM (LOAD FROM ${csv("person")} (header = false) RETURN column1, column3)`);
ask(`COPY Author FROM (LOAD FROM ${csv("post")} (header = false) RETURN column0, ${nameOf("column2")})`);

for (const query of queries) {
  /** @type {number[]} */
  const times = [];
  let answer = "";
  for (let run = 0; run < Number(runs); run++) {
    const start = process.hrtime.bigint();
    answer = String(Object.values(ask(query)[0])[0]);
    times.push(Number(process.hrtime.bigint() - start));
  }
  times.sort((a, b) => a - b);
  console.log(JSON.stringify({ answer, nanoseconds: times[times.length >> 1] }));
}
connection.closeSync();
database.closeSync();
