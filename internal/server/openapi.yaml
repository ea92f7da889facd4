openapi: 3.0.3
info:
  title: tgdb
  version: "1"
  description: |
    The API of `tgdb serve`. Each request is one transaction, unless it names a session that has one open.
    An unknown key or parameter is refused.

    With `Accept: application/x-ndjson`, an answer of status 200 is a stream of Event lines. It carries output,
    warnings and progress as they happen, and ends with the result or an error. Without it, an error that
    comes after the first 256 KiB of an answer breaks the connection.
servers:
  - url: http://127.0.0.1:7474
security:
  - token: []

paths:
  /healthz:
    get:
      operationId: health
      summary: Tell that the server is up
      security: []
      responses:
        "200":
          description: It is.
          content:
            application/json:
              schema: {type: object, required: [status], properties: {status: {type: string, enum: [ok]}}}
        default: {$ref: "#/components/responses/Failure"}

  /v1/openapi.yaml:
    get:
      operationId: openapi
      summary: Fetch this file
      responses:
        "200": {description: The file., content: {application/yaml: {}}}
        default: {$ref: "#/components/responses/Failure"}

  /v1/info:
    get:
      operationId: info
      summary: Describe the store and its graphs
      parameters: [{$ref: "#/components/parameters/session"}, {$ref: "#/components/parameters/timeout"}]
      responses:
        "200": {description: The store., content: {application/json: {schema: {$ref: "#/components/schemas/Info"}}}}
        default: {$ref: "#/components/responses/Failure"}

  /v1/schema:
    get:
      operationId: schema
      summary: Describe a graph's schema
      parameters:
        - $ref: "#/components/parameters/graph"
        - name: format
          in: query
          description: "`json` has counts. `tg` is a TG file with every detail, and the only format in a session."
          schema: {type: string, enum: [json, tg], default: json}
        - $ref: "#/components/parameters/session"
        - $ref: "#/components/parameters/timeout"
      responses:
        "200":
          description: The schema.
          content:
            application/json: {schema: {$ref: "#/components/schemas/Schema"}}
            text/plain: {}
        default: {$ref: "#/components/responses/Failure"}

  /v1/query:
    post:
      operationId: query
      summary: Evaluate a GReQL query on a snapshot
      parameters: [{$ref: "#/components/parameters/session"}, {$ref: "#/components/parameters/timeout"}]
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Query"}
            example: {query: "using n: from v: V with degree(v) > n report v end", params: {n: 2}}
      responses:
        "200":
          description: "`{\"result\": ...}` in the encoding of `tgdb query --format json`. With `format`, what that command prints."
          content:
            application/json: {schema: {nullable: true}}
            application/jsonl: {}
            text/csv: {}
            text/plain: {}
        default: {$ref: "#/components/responses/Failure"}

  /v1/transform:
    post:
      operationId: transform
      summary: Run a GReTL script and commit it
      description: The script can read and write no file. A failed assertion gives 409.
      parameters: [{$ref: "#/components/parameters/session"}, {$ref: "#/components/parameters/timeout"}]
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Transform"}
            example: {script: "Delete <== from v: V with degree(v) = 0 reportSet v end;", dry_run: true}
      responses:
        "200": {description: What it did., content: {application/json: {schema: {$ref: "#/components/schemas/Summary"}}}}
        default: {$ref: "#/components/responses/Failure"}

  /v1/define:
    post:
      operationId: define
      summary: Run statements that change no graph, such as definitions and assertions, in a session
      description: Like a query it waits for no writer, and a read-only server takes it.
      parameters: [{$ref: "#/components/parameters/session"}, {$ref: "#/components/parameters/timeout"}]
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/Transform"}}}
      responses:
        "200": {description: The session., content: {application/json: {schema: {$ref: "#/components/schemas/Session"}}}}
        default: {$ref: "#/components/responses/Failure"}

  /v1/import:
    post:
      operationId: import
      summary: Read XMI, GXL or TG files into a graph
      description: The import sees only the files of the request. Each may be packed with gzip.
      parameters:
        - $ref: "#/components/parameters/graph"
        - {name: replace, in: query, description: Overwrite the graph if it exists., schema: {type: boolean}}
        - {name: strict, in: query, description: Refuse whatever would give a warning., schema: {type: boolean}}
        - {name: edge_class, in: query, description: "CLASS:FROM:TO, an EClass whose objects are edges.", schema: {type: array, items: {type: string}}}
        - {name: name, in: query, description: The name in messages of a file that is the whole body., schema: {type: string, default: upload}}
        - $ref: "#/components/parameters/session"
        - $ref: "#/components/parameters/timeout"
      requestBody:
        required: true
        content:
          application/octet-stream: {schema: {type: string, format: binary}}
          multipart/form-data:
            schema:
              type: object
              description: A part's file name may have folders, by which the files refer to each other.
              required: [file]
              properties:
                file: {description: The files of the graph., type: array, items: {type: string, format: binary}}
                schema: {description: Files to take the schema from., type: array, items: {type: string, format: binary}}
                beside: {description: Metamodels that are read only if they are referred to., type: array, items: {type: string, format: binary}}
      responses:
        "200": {description: What it read., content: {application/json: {schema: {$ref: "#/components/schemas/ImportReport"}}}}
        default: {$ref: "#/components/responses/Failure"}

  /v1/export:
    get:
      operationId: export
      summary: Write a graph from a snapshot
      parameters:
        - $ref: "#/components/parameters/graph"
        - {name: format, in: query, description: "As for `tgdb export`, such as xmi, gxl, tg, graphml, dot or svg.", schema: {type: string}}
        - name: file
          in: query
          description: Answer with a zip file of all that an export to this name writes, such as XMI and its .ecore. Its extension is the default format.
          schema: {type: string}
        - $ref: "#/components/parameters/session"
        - $ref: "#/components/parameters/timeout"
      responses:
        "200":
          description: The export.
          headers:
            Tgdb-Warning: {description: "What the format cannot hold, in quotes. After a long body it is a trailer.", schema: {type: string}}
          content: {application/octet-stream: {}, application/zip: {}}
        default: {$ref: "#/components/responses/Failure"}

  /v1/backup:
    get:
      operationId: backup
      summary: Copy the whole store from a snapshot
      parameters: [{$ref: "#/components/parameters/timeout"}]
      responses:
        "200": {description: A store's file., content: {application/octet-stream: {}}}
        default: {$ref: "#/components/responses/Failure"}

  /v1/log:
    get:
      operationId: log
      summary: List the latest commits, oldest first
      parameters: [{$ref: "#/components/parameters/timeout"}]
      responses:
        "200":
          description: The commits.
          content:
            application/json:
              schema: {type: object, required: [commits], properties: {commits: {type: array, items: {$ref: "#/components/schemas/Commit"}}}}
        default: {$ref: "#/components/responses/Failure"}

  /v1/undo:
    post:
      operationId: undo
      summary: Take back the latest commit, whoever made it
      parameters: [{$ref: "#/components/parameters/session"}, {$ref: "#/components/parameters/timeout"}]
      responses:
        "200": {description: The commit that was taken back., content: {application/json: {schema: {$ref: "#/components/schemas/Commit"}}}}
        default: {$ref: "#/components/responses/Failure"}

  /v1/sessions:
    post:
      operationId: holdSession
      summary: Make a session, which lasts as long as this request
      description: |
        A session keeps variables, helpers and an open transaction. When this request's connection closes, the
        session rolls back. Its settings hold for all its requests; `dry_run`, `into` and `params` are refused.
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/ScriptSettings"}}}
      responses:
        "200":
          description: The first event has the session. An empty one follows every 20 seconds.
          content: {application/x-ndjson: {schema: {$ref: "#/components/schemas/Event"}}}
        default: {$ref: "#/components/responses/Failure"}

  /v1/sessions/{session}:
    parameters: [{name: session, in: path, required: true, schema: {type: string}}, {$ref: "#/components/parameters/timeout"}]
    get:
      operationId: describeSession
      summary: Describe a session
      responses: &sessionState
        "200": {description: Its state., content: {application/json: {schema: {$ref: "#/components/schemas/Session"}}}}
        default: {$ref: "#/components/responses/Failure"}
    post:
      operationId: steerSession
      summary: Choose a session's graph, or begin or end its transaction
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/SessionAction"}}}
      responses: *sessionState
    delete:
      operationId: endSession
      summary: Roll back and end a session
      responses: *sessionState

  /v1/explore/overview:
    get: &explorerOwn
      tags: [explorer]
      summary: For the explorer's page alone; may change in any version
      parameters: [{$ref: "#/components/parameters/timeout"}]
      responses:
        "200": {description: See explorer/api.d.ts., content: {application/json: {}}}
        default: {$ref: "#/components/responses/Failure"}
  /v1/explore/query: {post: *explorerOwn}
  /v1/explore/neighbours: {post: *explorerOwn}
  /v1/explore/preview: {post: *explorerOwn}
  /v1/explore/commit: {post: *explorerOwn}

components:
  securitySchemes:
    token: {type: http, scheme: bearer}

  parameters:
    graph: {name: graph, in: query, schema: {type: string, default: main}}
    session: {name: session, in: query, description: "Work in this session, with its settings and none in the request.", schema: {type: string}}
    timeout: {name: timeout, in: query, description: "A limit below the server's, such as 500ms or 30s.", schema: {type: string}}

  responses:
    Failure:
      description: The request failed, and changed nothing.
      content:
        application/json:
          schema: {type: object, required: [error], properties: {error: {$ref: "#/components/schemas/Error"}}}

  schemas:
    Query:
      type: object
      required: [query]
      properties:
        <<: &settings
          graph: {type: string, default: main}
          params: {description: "Values for `using`, encoded like results.", type: object, additionalProperties: {nullable: true}}
          dialect: {type: string, enum: [paper, jgralab8], default: paper}
          no_optimize: {type: boolean}
          max_memory: {description: "A limit below the server's, in bytes.", type: integer, format: int64}
        query: {type: string}
        file: {description: The query's name in errors., type: string, default: query}
        lines_before: {description: "In a session, how many lines of that file precede the query.", type: integer}
        explain: {description: "Answer with the plan, and each step's rows and time. In a session it needs a format.", type: boolean}
        format: {description: "Answer with what `tgdb query` prints.", type: string, enum: [table, json, jsonl, csv]}
        color: {description: Colour a table for a terminal., type: boolean}
        width: {description: Fit a table into this many columns., type: integer}
        max_rows: {description: Cut a table after this many rows., type: integer}

    ScriptSettings:
      type: object
      properties: &scriptSettings
        <<: *settings
        into: {description: A new graph for the script to build., type: string}
        target_schema: {type: string}
        target_graph_class: {type: string}
        max_rounds: {description: Of one Iteratively., type: integer}
        dry_run: {description: "Run everything, the verifier too, and commit nothing.", type: boolean}
        diff: {type: boolean}
        trace: {type: boolean}

    Transform:
      type: object
      properties:
        <<: *scriptSettings
        script: {type: string}
        includes: {description: "The texts that ExecuteTransformation can run, by name.", type: object, additionalProperties: {type: string}}
        bundles:
          description: In place of script and includes, scripts as the Go library's gretl.Script.Bundle packs them.
          type: array
          items: {type: string, format: byte}

    Summary:
      type: object
      required: [committed, dry_run, count, created, changed, deleted, classes, elapsed_ns]
      properties:
        committed: {type: boolean}
        dry_run: {type: boolean}
        count: {description: The sum of the top-level operations' counts., type: integer}
        created: {$ref: "#/components/schemas/Counts"}
        changed: {$ref: "#/components/schemas/Counts"}
        deleted: {$ref: "#/components/schemas/Counts"}
        classes:
          type: array
          items:
            type: object
            properties:
              graph: {type: string}
              class: {type: string}
              kind: {$ref: "#/components/schemas/Kind"}
              created: {type: integer}
              changed: {type: integer}
              deleted: {type: integer}
        diff:
          type: array
          items:
            type: object
            properties:
              change: {type: string, enum: [created, changed, deleted]}
              graph: {type: string}
              kind: {$ref: "#/components/schemas/Kind"}
              id: {type: integer, format: int64}
              class: {type: string}
              fields:
                type: array
                items: {type: object, properties: {name: {type: string}, before: {type: string}, after: {type: string}}}
        steps: {$ref: "#/components/schemas/Steps"}
        elapsed_ns: {type: integer, format: int64}
        output: {description: The first MiB of what SysOut wrote., type: string}
        log: {description: The first MiB of what SysErr and log() wrote., type: string}

    Counts:
      type: object
      required: [vertices, edges]
      properties: {vertices: {type: integer}, edges: {type: integer}}

    Kind: {type: string, enum: [vertex, edge, graph]}

    Steps:
      description: With trace, one for each operation that ran.
      type: array
      items:
        type: object
        properties:
          operation: {type: string}
          file: {type: string}
          line: {type: integer}
          depth: {type: integer}
          calls: {type: integer}
          rounds: {type: integer}
          matches: {type: integer}
          applied: {type: integer}
          skipped: {type: integer}
          elapsed_ns: {type: integer, format: int64}

    ImportReport:
      type: object
      required: [graph, format, vertices, edges, warnings, elapsed_ns]
      properties:
        graph: {type: string}
        format: {type: string, enum: [XMI, GXL, TG]}
        vertices: {type: integer}
        edges: {type: integer}
        warnings: {$ref: "#/components/schemas/Strings"}
        elapsed_ns: {type: integer, format: int64}

    Strings: {type: array, items: {type: string}}

    Info:
      type: object
      required: [path, size, graphs]
      properties:
        path: {type: string}
        size: {description: In bytes., type: integer, format: int64}
        graphs:
          type: array
          items:
            type: object
            required: [name, schema, vertices, edges, classes, indexes, verifier]
            properties:
              name: {type: string}
              schema: {type: string}
              vertices: {type: integer}
              edges: {type: integer}
              classes:
                type: array
                items:
                  type: object
                  properties:
                    name: {type: string}
                    kind: {$ref: "#/components/schemas/Kind"}
                    abstract: {type: boolean}
                    count: {description: Of its direct instances., type: integer}
              indexes: {$ref: "#/components/schemas/Strings"}
              verifier: {$ref: "#/components/schemas/Strings"}

    Schema:
      type: object
      required: [name, vertices, edges, vertex_classes, edge_classes, domains]
      properties:
        name: {type: string}
        vertices: {type: integer}
        edges: {type: integer}
        vertex_classes: {type: array, items: {$ref: "#/components/schemas/Class"}}
        edge_classes: {type: array, items: {$ref: "#/components/schemas/Class"}}
        domains:
          type: array
          items:
            type: object
            required: [name]
            properties:
              name: {type: string}
              constants: {$ref: "#/components/schemas/Strings"}
              components: {$ref: "#/components/schemas/Fields"}

    Class:
      type: object
      required: [name, superclasses, attributes, count]
      properties:
        name: {type: string}
        abstract: {type: boolean}
        superclasses: {$ref: "#/components/schemas/Strings"}
        attributes: {$ref: "#/components/schemas/Fields"}
        count: {description: With the classes below it., type: integer}
        from: {$ref: "#/components/schemas/End"}
        to: {$ref: "#/components/schemas/End"}

    Fields:
      type: array
      items: {type: object, required: [name, domain], properties: {name: {type: string}, domain: {type: string}}}

    End:
      type: object
      required: [class, min, max, aggregation]
      properties:
        class: {type: string}
        role: {type: string}
        min: {type: integer}
        max: {description: -1 for no bound., type: integer}
        aggregation: {type: string, enum: [none, shared, composite]}

    Commit:
      type: object
      required: [number, time, command, created, changed, deleted, undoable]
      properties:
        number: {type: integer, format: int64}
        time: {type: string, format: date-time}
        command: {type: string}
        created: {type: integer, format: int64}
        changed: {type: integer, format: int64}
        deleted: {type: integer, format: int64}
        undoes: {description: The commit that this one took back., type: integer, format: int64}
        undoable: {type: boolean}

    Session:
      type: object
      required: [id, graph, pending, names]
      properties:
        id: {type: string}
        graph: {type: string}
        pending: {description: A transaction is open., type: boolean}
        names: {$ref: "#/components/schemas/Strings"}

    SessionAction:
      type: object
      required: [action]
      properties:
        action: {type: string, enum: [use, begin, commit, rollback]}
        graph: {description: For use., type: string}

    Event:
      description: One line of a stream, with at most one key.
      type: object
      properties:
        output: {description: "A piece of a query's text, an export, a backup or SysOut.", type: string, format: byte}
        log: {description: A piece of what SysErr and log() write., type: string, format: byte}
        warning: {type: string}
        progress:
          type: object
          properties: {operation: {type: string}, file: {type: string}, line: {type: integer}, round: {type: integer}, applied: {type: integer}}
        session: {$ref: "#/components/schemas/Session"}
        result: {description: "The plain answer, or null if that came as output.", nullable: true}
        error: {$ref: "#/components/schemas/Error"}

    Error:
      type: object
      required: [message, code]
      properties:
        <<: &fault
          message: {type: string}
          file: {type: string}
          line: {description: From 1; absent if the error has no place., type: integer}
          column: {description: "From 1, in characters.", type: integer}
          excerpt: {description: "The line; of a very long one, a part.", type: string}
          skipped: {description: How many characters of the line come before the excerpt., type: integer}
          hint: {type: string}
        code:
          description: |
            400: invalid (the query, script or file), bad_request, over_limit. 401: unauthorized. 403: foreign, read_only.
            404: not_found, no_graph, no_session. 405: method_not_allowed. 409: assertion_failed, graph_exists,
            nothing_to_undo, stale. 413: too_large. 499: canceled. 500: damaged, internal. 503: busy, stopping. 504: timed_out.
          type: string
          enum: [invalid, bad_request, over_limit, unauthorized, foreign, read_only, not_found, no_graph, no_session,
            method_not_allowed, assertion_failed, graph_exists, nothing_to_undo, stale, too_large, canceled, damaged,
            internal, busy, stopping, timed_out]
        exit: {description: The exit code that the command line gives this error., type: integer}
        steps: {$ref: "#/components/schemas/Steps"}
        assertion:
          type: object
          properties:
            cause: {description: The condition that was false., type: object, properties: *fault}
            more: {description: There are further culprits., type: boolean}
            culprits:
              description: The first few bindings that break a forall.
              type: array
              items: {type: array, items: {$ref: "#/components/schemas/Binding"}}

    Binding:
      type: object
      properties:
        name: {type: string}
        text: {type: string}
        elements:
          type: array
          nullable: true
          items:
            type: object
            properties:
              kind: {$ref: "#/components/schemas/Kind"}
              id: {type: integer, format: int64}
              class: {type: string}
              from: {type: integer, format: int64}
              to: {type: integer, format: int64}
              attributes: {type: object, nullable: true, additionalProperties: {type: string}}
