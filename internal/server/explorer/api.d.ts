// The answers of the server, as ../openapi.yaml describes them.

type Change = "created" | "changed" | "deleted";
type Direction = "out" | "in";

interface ShownAttribute {
  name: string;
  text: string;
  /** The value before a transformation changed it. */
  before?: string;
}

interface ShownElement {
  id: number;
  type: string;
  attributes: ShownAttribute[];
  change?: Change;
  culprit?: boolean;
}

interface ShownVertex extends ShownElement {
  caption?: string;
  out: number;
  in: number;
}

interface ShownEdge extends ShownElement {
  from: number;
  to: number;
  /** The ends before a transformation moved them. */
  from_before?: number;
  to_before?: number;
}

interface Picture {
  vertices: ShownVertex[];
  edges: ShownEdge[];
  /** Whether elements were left out to keep the picture small. */
  cut: boolean;
}

interface Page extends Picture {
  /** The offset of the following page. */
  next: number;
}

interface Cell {
  text: string;
  vertex?: number;
  edge?: number;
}

interface Sheet {
  columns: string[];
  rows: Cell[][];
  total: number;
}

interface QueryView {
  table: Sheet;
  picture: Picture;
}

interface Preview extends QueryView {
  created: number;
  changed: number;
  deleted: number;
  output: string;
  revision: number;
  error?: Fault;
}

interface Fault {
  message: string;
  code?: string;
  file?: string;
  line?: number;
  column?: number;
  excerpt?: string;
  skipped?: number;
  hint?: string;
  assertion?: { cause?: Fault; culprits?: { name: string; text: string }[][]; more?: boolean };
}

interface SchemaClass {
  name: string;
  abstract?: boolean;
  superclasses: string[];
  attributes: { name: string; domain: string }[];
  count: number;
  from?: SchemaEnd;
  to?: SchemaEnd;
}

interface SchemaEnd {
  class: string;
  role?: string;
  min: number;
  /** -1 for no bound. */
  max: number;
}

interface Schema {
  name: string;
  vertices: number;
  edges: number;
  vertex_classes: SchemaClass[];
  edge_classes: SchemaClass[];
}

interface Overview {
  store: string;
  read_only: boolean;
  graphs: string[];
  keywords: string[];
  operations: string[];
}
