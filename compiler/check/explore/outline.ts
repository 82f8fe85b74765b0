/** What can be said about a procedure without following any path through it. */
import { ensure } from "../../analysis/instance.js";
import type { Field } from "../../ir/atoms.js";
import { callees, components } from "../../ir/call-graph.js";
import { type Loop, Loops } from "../../ir/flow.js";
import { type Block, forEachValue, type Procedure, type Value } from "../../ir/graph.js";
import { PRIMITIVES } from "../../ir/primitives.js";
import type { Foreign } from "../foreign.js";
import type { Language } from "../language.js";
import type { Sites } from "../sites.js";

/** The functions of the runtime that read, write, wait or call the host. */
const EVENTS = /^(write|flush|readLine|sleep|now$|callService|bridge|file|directory|linkRead|pathStatus)/;

/** What a procedure and all that it calls may do. */
export interface Effects {
  readonly writes: Set<Field>;
  /** The number of operations, counting those of a callee once for each call. */
  weight: number;
  /** Whether it can lead to itself. */
  readonly recursive: boolean;
  recurses: boolean;
  loops: boolean;
  doesEvents: boolean;
  /** Whether its result can depend on more than its arguments, or it does more than give it. */
  isImpure: boolean;
  exits: boolean;
  catches: boolean;
  runsUserCode: boolean;
  runsForeignCode: boolean;
  /** Whether it runs an iterator, which may be endless. */
  iterates: boolean;
  /** Whether it has a fault of a kind that a proof must rule out. */
  hazardous: boolean;
}

const FLAGS = [
  "recurses",
  "loops",
  "doesEvents",
  "isImpure",
  "exits",
  "catches",
  "runsUserCode",
  "runsForeignCode",
  "iterates",
  "hazardous",
] as const;

export function isEvent({ operation }: Value): boolean {
  return operation.kind === "runtime" && EVENTS.test(operation.name);
}

function isPure({ operation }: Value): boolean {
  if (operation.kind === "primitive") return ["pure", "guarded"].includes(PRIMITIVES[operation.name].effect);
  if (operation.kind === "runtime") return operation.signature.pure;
  return ["phi", "refine", "test", "call"].includes(operation.kind);
}

export function writtenBy({ operation }: Value): Field | undefined {
  const writes = operation.kind === "store" || operation.kind === "storeItem" || operation.kind === "clearItem";
  return writes ? operation.field.root : undefined;
}

export class Outlines {
  private readonly effects = new Map<Procedure, Effects>();
  private readonly shapes = new Map<Procedure, Shape>();
  /** The fields that some code reads. */
  readonly loaded = new Set<Field>();

  constructor(
    roots: readonly Procedure[],
    private readonly sites: Sites,
    private readonly language: Language,
    private readonly foreign: Foreign,
  ) {
    const followed = (procedure: Procedure): Procedure[] =>
      foreign.isOpaque(procedure.code) ? [] : callees(procedure);
    for (const { members, recursive } of components(roots, followed)) {
      const flags = Object.fromEntries(FLAGS.map((flag) => [flag, false])) as Record<(typeof FLAGS)[number], boolean>;
      const effects: Effects = { writes: new Set(), weight: 0, recursive, ...flags, recurses: recursive };
      for (const member of members) this.add(effects, member);
      if (!effects.runsUserCode && members.every(({ code }) => language.trusts(code)))
        effects.hazardous = effects.iterates = false;
      for (const member of members) this.effects.set(member, effects);
    }
  }

  get procedures(): Procedure[] {
    return [...this.effects.keys()];
  }

  of(procedure: Procedure): Effects {
    return this.effects.get(procedure) as Effects;
  }

  shapeOf(procedure: Procedure): Shape {
    return ensure(this.shapes, procedure, () => new Shape(procedure, this.sites));
  }

  private add(effects: Effects, procedure: Procedure): void {
    const { code, blocks } = procedure;
    const isUsers = this.sites.functions.has(code);
    effects.runsUserCode ||= isUsers;
    effects.runsForeignCode ||= code === this.foreign.call;
    effects.iterates ||= code.name.endsWith(".next");
    effects.loops ||=
      effects.recursive || blocks.some((block) => block.successors.some(({ index }) => index <= block.index));
    effects.isImpure ||= this.foreign.isOpaque(code);
    if (this.foreign.isOpaque(code)) return;
    forEachValue(procedure, (value) => {
      const { operation, args } = value;
      effects.weight++;
      effects.doesEvents ||= isEvent(value);
      effects.isImpure ||= !isPure(value);
      effects.exits ||= operation.kind === "runtime" && operation.signature.result === "never";
      effects.catches ||= operation.kind === "catch";
      if (operation.kind === "load") this.loaded.add(operation.field.root);
      const written = writtenBy(value);
      if (written !== undefined) effects.writes.add(written);
      if (operation.kind === "raise" && operation.fresh && !isUsers)
        effects.hazardous ||= args[0].type.some((atom) => this.language.isHazard(atom));
      const callee = operation.kind === "call" ? this.effects.get(operation.target) : undefined;
      if (callee === undefined) return;
      effects.weight += callee.weight;
      for (const flag of FLAGS) effects[flag] ||= callee[flag];
      for (const field of callee.writes) effects.writes.add(field);
    });
  }
}

/** The loops of a procedure, and how long its values are needed. */
export class Shape {
  readonly loops: Loops;
  private readonly born = new Map<Value, number>();
  /** The last block that needs each value, counting those that lead round a loop to one that does. */
  private readonly needed = new Map<Value, number>();
  /** By block index: whether a failure that gets there meets a handler. */
  private readonly handled: boolean[];
  /** By block index: whether it only passes values on. */
  readonly idle: readonly boolean[];

  constructor(procedure: Procedure, sites: Sites) {
    const { blocks } = procedure;
    this.loops = new Loops(procedure);
    const use = (value: Value, { index }: Block): void => {
      this.needed.set(value, Math.max(this.needed.get(value) ?? 0, index));
    };
    forEachValue(procedure, (value, block) => {
      this.born.set(value, block.index);
      value.args.forEach((argument, at) =>
        use(argument, value.operation.kind === "phi" ? block.predecessors[at] : block),
      );
    });
    for (const block of blocks) if (block.operand !== undefined) use(block.operand, block);
    for (const loop of this.loops.all) this.extendOver(loop);
    this.handled = blocks.map(() => false);
    for (const { index, body, exit, successors } of blocks.toReversed()) {
      this.handled[index] =
        body.some(({ operation }) => operation.kind === "catch") ||
        (exit === "jump" && this.handled[successors[0].index]);
    }
    this.idle = blocks.map(
      ({ body, exit }) =>
        exit !== "branch" &&
        body.every(({ operation }) => operation.kind === "call" && sites.isMarker(operation.target.code)),
    );
  }

  private extendOver({ header, blocks }: Loop): void {
    const end = blocks[blocks.length - 1].index;
    for (const [value, last] of this.needed) {
      if (last >= header.index && last < end && (this.born.get(value) ?? -1) < header.index)
        this.needed.set(value, end);
    }
  }

  /** Whether the value matters at the start of the block or, with `within`, later in it. */
  isLive(value: Value, { index }: Block, within = false): boolean {
    const born = this.born.get(value) ?? -1;
    const exists = born < index || (born === index && (within || value.operation.kind === "phi"));
    return exists && (this.needed.get(value) ?? -1) >= index;
  }

  /** Whether the procedure catches what this `raise`, or this checked call, throws. */
  catchesAt({ body, exit, successors }: Block, thrower: Value): boolean {
    // A handler that only one path leads to has no block of its own.
    if (body.slice(body.indexOf(thrower)).some(({ operation }) => operation.kind === "catch")) return true;
    const next = successors.at(exit === "check" ? 1 : 0);
    return next !== undefined && this.handled[next.index];
  }
}
