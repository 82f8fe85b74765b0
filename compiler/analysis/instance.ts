import { type Atom, Cell, NEVER, type Reader, type Type } from "../ir/atoms.js";
import type { CoreFunction, Node, Variable } from "../ir/core.js";
import { Procedure } from "../ir/graph.js";

/** What one call in one instance has found out about one of the functions that it can reach. */
export interface CallRecord {
  readonly targets: Instance[];
  /** It only grows, also when the call moves on to another instance. That is what makes the analysis end. */
  result: Type;
}

/** A function, analysed for some of the ways in which it is called. */
export class Instance implements Reader {
  readonly procedure: Procedure;
  /** The closure, then the function's parameters. */
  readonly parameters: Type[];
  readonly result = new Cell();
  readonly thrown = new Cell();
  /** It never runs before the writes with a lower ordinal have happened. */
  epoch = Infinity;
  /** The earliest epoch at which it can fail. */
  failureEpoch = Infinity;
  /** The attributes that its caller writes to the object that it makes, before anything else sees the object. */
  initializes: readonly string[] = [];
  /** Whether it belongs to a single call. */
  exclusive = false;
  stale = false;
  running = false;
  /** The texts of the `warning` nodes that its last run reached. */
  warnings: string[] = [];
  // What follows lasts from one run to the next, so that types only grow.
  readonly loops = new Map<Node, Map<Variable, Type>>();
  readonly atoms = new Map<Node, Map<unknown, Atom>>();
  readonly calls = new Map<Node, Map<CoreFunction, CallRecord>>();

  constructor(
    readonly id: number,
    readonly code: CoreFunction,
    /** The instance whose call it was first made for. */
    readonly creator: Instance | undefined,
    private readonly schedule: (instance: Instance) => void,
  ) {
    this.procedure = new Procedure(id, code);
    this.parameters = [NEVER, ...code.parameters.map(() => NEVER)];
  }

  invalidate(): void {
    if (this.stale) return;
    this.stale = true;
    this.schedule(this);
  }
}

/** The value of a key in a map, made by `create` if there is none yet. */
export function ensure<K, V>(map: Map<K, V>, key: K, create: () => NoInfer<V>): V {
  let value = map.get(key);
  if (value === undefined) map.set(key, (value = create()));
  return value;
}
