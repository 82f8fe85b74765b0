/**
 * Lets a long loop in code that runs once reach an engine's optimising compiler.
 *
 * Browsers start a function in a quick, slow tier, and use the optimised version only from its next call. So such a
 * loop now and then saves its state and restarts its function, which goes straight back to the loop. The restarts grow
 * further apart, so they cost nothing in the long run.
 */
import type { Field } from "../ir/atoms.js";
import type { StaticObject } from "../ir/core.js";
import { Loops, sortBlocks } from "../ir/flow.js";
import { Block, forEachValue, type Operation, type Procedure, Value } from "../ir/graph.js";
import type { PrimitiveName } from "../ir/primitives.js";
import type { Types } from "../ir/types.js";
import { type Redefined, Reconstruction, repairUses } from "./reconstruct.js";
import { simplify } from "./simplify.js";

/** Each loop costs code for every value that it saves. */
const MOST_LOOPS = 12;
const MOST_VALUES = 64;

export function makeResumable(procedure: Procedure, types: Types): void {
  const isUsers = (block: Block): boolean =>
    !procedure.code.library || block.body.some(({ origin }) => origin !== undefined);
  const outermost = new Loops(procedure).all.filter(
    ({ parent, blocks }) => parent === undefined && blocks.some(isUsers),
  );
  if (outermost.length === 0) return;
  const homes = new Map(procedure.parameters.map((parameter) => [parameter, procedure.entry]));
  forEachValue(procedure, (value, block) => homes.set(value, block));
  const chosen = outermost
    .sort((a, b) => b.blocks.length - a.blocks.length)
    .slice(0, MOST_LOOPS)
    .map(({ header }) => ({ header, carried: carriedPast(header, homes) }))
    .filter(({ header, carried }) => header.phis.length + carried.length <= MOST_VALUES);
  const resumer = new Resumer(procedure, types, homes);
  for (const { header, carried } of chosen) resumer.add(header, carried);
  resumer.finish();
}

/** The values from before a loop that it, or anything after it, uses. */
function carriedPast(header: Block, homes: ReadonlyMap<Value, Block>): Value[] {
  const later = new Set([header]);
  for (const block of later) for (const successor of block.successors) later.add(successor);
  const used = [...later].flatMap(({ phis, body, operand, predecessors }) => [
    ...phis.flatMap(({ args }) => args.filter((_, from) => later.has(predecessors[from]))),
    ...body.flatMap(({ args }) => args),
    ...(operand === undefined ? [] : [operand]),
  ]);
  return [...new Set(used)].filter((value) => homes.has(value) && !later.has(homes.get(value) as Block));
}

class Resumer {
  private readonly state: StaticObject = { kind: "module", name: "resume", slots: {}, sealed: true };
  private readonly redefined = new Map<Value, Redefined>();
  private readonly start: Block;
  /** The number of the loop to go back to, or 0. */
  private readonly target: Field;
  private readonly wanted: Value;
  /** Where the entry goes on if none of the loops so far is wanted. */
  private undecided = new Block();
  private count = 0;
  private variables = 0;

  constructor(
    private readonly procedure: Procedure,
    private readonly types: Types,
    private readonly homes: Map<Value, Block>,
  ) {
    this.start = procedure.entry;
    procedure.entry = this.undecided;
    this.target = this.variable(types.int);
    this.wanted = this.load(this.undecided, this.target);
    this.store(this.undecided, this.target, types.value(0n));
  }

  private variable(type: Value["type"]): Field {
    const field = this.types.attribute(this.types.constant(this.state)[0], String(this.variables++));
    field.type = type;
    return field;
  }

  private append(block: Block, operation: Operation, args: Value[], type: Value["type"]): Value {
    const value = new Value(operation, args, type);
    block.body.push(value);
    return value;
  }

  private load(block: Block, field: Field): Value {
    return this.append(block, { kind: "load", field }, [this.types.value(this.state)], field.type);
  }

  private store(block: Block, field: Field, value: Value): void {
    this.append(block, { kind: "store", field }, [this.types.value(this.state), value], this.types.absent);
  }

  private compute(block: Block, name: PrimitiveName, left: Value, right: Value | bigint): Value {
    const { types } = this;
    const args = [left, typeof right === "bigint" ? types.value(right) : right];
    return this.append(block, { kind: "primitive", name }, args, name === "intEqual" ? types.bool : types.int);
  }

  add(header: Block, carried: readonly Value[]): void {
    const { types } = this;
    const number = BigInt(++this.count);
    const [save, restore, rest, other] = [new Block(), new Block(), new Block(), new Block()];
    this.undecided.end("branch", [restore, other], this.compute(this.undecided, "intEqual", this.wanted, number));
    this.undecided = other;

    const fields = [...header.phis, ...carried].map((value) => {
      const field = this.variable(value.type);
      this.store(save, field, value);
      return field;
    });
    this.store(save, this.target, types.value(number));
    save.end("restart");
    const restored = fields.map((field) => this.load(restore, field));
    carried.forEach((value, at) => this.redefine(value, restore, restored[header.phis.length + at]));
    const period = this.variable(types.int);
    const last = this.load(restore, period);
    const longer = this.compute(
      restore,
      "intAdd",
      this.compute(restore, "intAdd", last, this.compute(restore, "intShiftRight", last, 2n)),
      1n,
    );
    this.store(restore, period, longer);

    const entering = header.predecessors.map(({ index }) => index < header.index);
    const countdown = new Value({ kind: "phi" }, [], types.int);
    [rest.body, header.body] = [header.body, []];
    for (const value of rest.body) this.move(value, header, rest);
    header.passExitTo(rest);
    header.end("branch", [save, rest], this.compute(header, "intEqual", countdown, 0n));
    const next = this.compute(header, "intSubtract", countdown, 1n);
    countdown.args = [...entering.map((first) => (first ? types.value(1n) : next)), longer];
    header.phis.forEach((phi, at) => phi.args.push(restored[at]));
    header.phis.push(countdown);
    restore.end("jump", [header]);
  }

  private redefine(value: Value, block: Block, definition: Value): void {
    const home = this.homes.get(value) as Block;
    const entry = this.redefined.get(value) ?? { home, variable: new Reconstruction(value.type) };
    entry.variable.definitions.set(home, value).set(block, definition);
    this.redefined.set(value, entry);
  }

  private move(value: Value, from: Block, to: Block): void {
    this.homes.set(value, to);
    const entry = this.redefined.get(value);
    if (entry === undefined) return;
    entry.variable.definitions.delete(from);
    entry.variable.definitions.set(to, value);
    this.redefined.set(value, { ...entry, home: to });
  }

  finish(): void {
    this.undecided.end("jump", [this.start]);
    sortBlocks(this.procedure);
    repairUses(this.procedure, this.redefined);
    simplify(this.procedure, this.types);
  }
}
