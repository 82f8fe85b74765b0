/**
 * The typed IR: a control-flow graph in SSA form, which the analysis builds and the optimiser rewrites.
 *
 * Values have types but no representation yet. The code generator picks one from each type and converts at every use,
 * so a pass may replace a value by any other that is equal at run time.
 *
 * A block that ends in `branch` or `check` is the only predecessor of its successors. The graph is reducible.
 */
import type { Span } from "../diagnostics/diagnostic.js";
import type { RuntimeFunction } from "../runtime-image.js";
import { type Atom, type Field, NEVER, type Type } from "./atoms.js";
import type { CoreFunction } from "./core.js";
import { type PrimitiveName, PRIMITIVES } from "./primitives.js";

export type Operation =
  // The next four belong to no block. A constant's type has just that one value.
  | { readonly kind: "constant" }
  | { readonly kind: "parameter" }
  | { readonly kind: "site"; readonly span: Span }
  | { readonly kind: "cache" }
  // One argument for each predecessor of its block.
  | { readonly kind: "phi" }
  // Its argument, which is known here to be of one of the accepted families.
  | { readonly kind: "refine"; readonly accepted: Type }
  | { readonly kind: "test"; readonly accepted: Type }
  | { readonly kind: "primitive"; readonly name: PrimitiveName }
  | { readonly kind: "runtime"; readonly name: string; readonly signature: RuntimeFunction; readonly reenters: boolean }
  // The arguments fill `fields`. Other fields start out absent.
  | { readonly kind: "new"; readonly atom: Atom; readonly fields: readonly Field[] }
  // For a field that is looked up by name, the last pass adds a cache to the arguments of these two.
  | { readonly kind: "load"; readonly field: Field } // (holder)
  | { readonly kind: "store"; readonly field: Field } // (holder, value)
  | { readonly kind: "include"; readonly holder: Atom } // (holder, mixin)
  | { readonly kind: "newItems"; readonly field: Field } // (...items), giving their storage
  | { readonly kind: "growItems"; readonly field: Field } // (storage, length, capacity), giving a copy
  | { readonly kind: "capacity"; readonly field: Field } // (storage)
  | { readonly kind: "loadItem"; readonly field: Field } // (storage, index)
  | { readonly kind: "storeItem"; readonly field: Field } // (storage, index, item)
  | { readonly kind: "clearItem"; readonly field: Field } // (storage, index)
  // The first argument of either is the closure.
  | { readonly kind: "call"; readonly target: Procedure }
  | { readonly kind: "callIndirect" }
  // Makes its argument the pending exception. `fresh` starts a new trace.
  | { readonly kind: "raise"; readonly fresh: boolean }
  // Takes the pending exception.
  | { readonly kind: "catch" }
  // Adds a site to the trace.
  | { readonly kind: "trace" };

export class Value {
  /** Set once the value has been replaced. Its users are updated in bulk by `resolveUses`. */
  replacement: Value | undefined;
  /** Scratch space for the pass that is running. */
  mark = 0;

  constructor(
    public operation: Operation,
    public args: Value[],
    public type: Type,
    /** The place in the user's source that it stems from, for `--explain`. */
    public origin?: Span,
  ) {}

  get current(): Value {
    let value: Value = this.replacement ?? this;
    while (value.replacement !== undefined) value = value.replacement;
    return value;
  }

  /** The value without the refinements around it. */
  get plain(): Value {
    let value = this.current;
    while (value.operation.kind === "refine") value = value.args[0].current;
    return value;
  }
}

/**
 * `branch` goes to its first successor if the operand is true. `check` does unless the block's last call failed.
 * `restart` runs the procedure again in place of this call, with meaningless arguments.
 */
export type Exit = "jump" | "branch" | "check" | "return" | "unwind" | "restart" | "unreachable";

export class Block {
  phis: Value[] = [];
  body: Value[] = [];
  exit: Exit = "unreachable";
  /** The condition of a `branch`, or the result of a `return`. */
  operand: Value | undefined;
  successors: Block[] = [];
  predecessors: Block[] = [];
  /** The position in reverse postorder, after `sortBlocks`. */
  index = -1;

  end(exit: Exit, successors: Block[] = [], operand?: Value): void {
    this.exit = exit;
    this.successors = successors;
    this.operand = operand;
    for (const successor of successors) successor.predecessors.push(this);
  }

  removePredecessor(block: Block): void {
    const at = this.predecessors.indexOf(block);
    this.predecessors.splice(at, 1);
    for (const phi of this.phis) phi.args.splice(at, 1);
  }

  /** Hands this block's exit to `heir`, which takes its place among the predecessors of its successors. */
  passExitTo(heir: Block): void {
    heir.exit = this.exit;
    heir.operand = this.operand;
    heir.successors = this.successors;
    for (const successor of this.successors) successor.predecessors[successor.predecessors.indexOf(this)] = heir;
    this.successors = [];
    this.operand = undefined;
    this.exit = "unreachable";
  }
}

/** One specialisation of a function. */
export class Procedure {
  /** The closure, then the function's parameters. */
  parameters: Value[] = [];
  result: Type = NEVER;
  entry = new Block();
  /** The reachable blocks in reverse postorder, after `sortBlocks`. */
  blocks: Block[] = [];
  /** Whether it is called through the table, with every argument and the result boxed. */
  indirect = false;
  /** Whether it can run many times, because a loop or a recursion leads to it. */
  hot = false;
  /** Whether it is a slow path, which would only make its callers bigger. */
  outlined = false;

  constructor(
    readonly id: number,
    readonly code: CoreFunction,
  ) {}
}

/** Whether an operation must happen even if nothing uses its result. */
export function hasEffect(operation: Operation): boolean {
  switch (operation.kind) {
    case "constant":
    case "parameter":
    case "site":
    case "cache":
    case "phi":
    case "refine":
    case "test":
    case "new":
    case "load":
    case "newItems":
    case "growItems":
    case "capacity":
    case "loadItem":
      return false;
    case "primitive":
      return PRIMITIVES[operation.name].effect === "writes";
    case "runtime":
      return !operation.signature.pure;
    case "store":
    case "include":
    case "storeItem":
    case "clearItem":
    case "call":
    case "callIndirect":
    case "raise":
    case "catch":
    case "trace":
      return true;
  }
}

/** Whether an operation can run procedures that it does not name. */
export function callsUnknownCode(operation: Operation): boolean {
  return operation.kind === "callIndirect" || (operation.kind === "runtime" && operation.reenters);
}

export function forEachValue(procedure: Procedure, visit: (value: Value, block: Block) => void): void {
  for (const block of procedure.blocks) {
    for (const phi of block.phis) visit(phi, block);
    for (const value of block.body) visit(value, block);
  }
}

/** Points every use at the replacement of what it used. */
export function resolveUses(procedure: Procedure): void {
  forEachValue(procedure, resolveArguments);
  for (const block of procedure.blocks) block.operand = block.operand?.current;
}

export function resolveArguments({ args }: Value): void {
  for (let i = 0; i < args.length; i++) if (args[i].replacement !== undefined) args[i] = args[i].current;
}
