/** What callers need to know about a procedure that has been optimised. */
import type { Field } from "../ir/atoms.js";
import { coldBlocks, isLoopHeader } from "../ir/flow.js";
import { callsUnknownCode, forEachValue, type Procedure, type Value } from "../ir/graph.js";

/** The fields that some code can write. */
export type Writes = ReadonlySet<Field> | "anything";

export interface Summary {
  /** Operations and branches. Those on the way to a failure count for less. */
  readonly size: number;
  readonly returns: boolean;
  readonly fails: boolean;
  readonly loops: boolean;
  readonly recursive: boolean;
  /** Whether it can return an object that it made. */
  readonly givesFresh: boolean;
  /** For each parameter: whether an object passed there could stay off the heap if the procedure were inlined. */
  readonly contains: readonly boolean[];
  readonly writes: Writes;
}

const COLD_WEIGHT = 0.25;
const MOST_WRITES = 64;
const NO_WRITES: Writes = new Set();

export function writesOf({ operation }: Value, summaries: ReadonlyMap<Procedure, Summary>): Writes {
  if (operation.kind === "store" || operation.kind === "storeItem" || operation.kind === "clearItem") {
    return new Set([operation.field.root]);
  }
  if (operation.kind === "call") return summaries.get(operation.target)?.writes ?? "anything";
  return callsUnknownCode(operation) ? "anything" : NO_WRITES;
}

export function allWrites(values: Iterable<Value>, summaries: ReadonlyMap<Procedure, Summary>): Writes {
  const all = new Set<Field>();
  for (const value of values) {
    const writes = writesOf(value, summaries);
    if (writes === "anything" || all.size > MOST_WRITES) return "anything";
    for (const field of writes) all.add(field);
  }
  return all;
}

export function summarize(
  procedure: Procedure,
  recursive: boolean,
  summaries: ReadonlyMap<Procedure, Summary>,
): Summary {
  const { blocks, parameters } = procedure;
  const cold = coldBlocks(procedure);
  const stored = new Set<Value>();
  let size = 0;
  forEachValue(procedure, ({ operation, args }, block) => {
    if (operation.kind !== "refine" && operation.kind !== "phi") size += cold.has(block) ? COLD_WEIGHT : 1;
    if (operation.kind === "store" || operation.kind === "storeItem") stored.add(args[args.length - 1].plain);
  });
  const isFresh = ({ plain }: Value): boolean => plain.operation.kind === "new" && plain.type[0].kind !== "list";
  const results = blocks.flatMap(({ exit, operand }) =>
    exit === "return" && operand !== undefined ? [operand.plain] : [],
  );
  return {
    size: size + blocks.filter(({ exit }) => exit === "branch").length,
    returns: results.length > 0,
    fails: blocks.some(({ exit }) => exit === "unwind"),
    loops: blocks.some(isLoopHeader),
    recursive,
    givesFresh: results.some((result) =>
      result.operation.kind === "phi" ? result.args.some(isFresh) : isFresh(result),
    ),
    contains: parameters.map(
      (parameter) => !stored.has(parameter) && !parameter.type.some(({ kind }) => kind === "list"),
    ),
    writes: allWrites(
      blocks.flatMap(({ body }) => body),
      summaries,
    ),
  };
}
