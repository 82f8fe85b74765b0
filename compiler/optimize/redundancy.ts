/** Removes computations, tests and loads whose results are already at hand, and moves loads out of loops. */
import { type Field, isLookedUp, restrict, type Type } from "../ir/atoms.js";
import { coldBlocks, Dominators, type Loop, Loops } from "../ir/flow.js";
import { type Block, type Procedure, resolveArguments, Value } from "../ir/graph.js";
import { PRIMITIVES } from "../ir/primitives.js";
import type { Types } from "../ir/types.js";
import type { RuntimeFunction } from "../runtime-image.js";
import { becomeAlias, foldValue, isImmutable } from "./fold.js";
import { allWrites, type Summary, type Writes, writesOf } from "./summary.js";

/** That a field of a holder, or an item of a storage, has a value. */
interface Fact {
  readonly field: Field;
  readonly holder: Value;
  readonly index: Value | undefined;
  readonly value: Value;
}

const MOST_FACTS = 32;

/** Bytes can change between two calls. */
function isRepeatable({ pure, parameters, result }: RuntimeFunction): boolean {
  return pure && [...parameters, result].every((type) => ["int", "float", "bool", "string"].includes(type));
}

export function survives(field: Field, writes: Writes): boolean {
  return isImmutable(field) || (writes !== "anything" && !writes.has(field));
}

export class RedundancyRemover {
  private readonly dominators: Dominators;
  private readonly loopWrites = new Map<Block, Writes>();
  private readonly loops: Loops;
  private readonly numbers = new Map<unknown, number>();
  private readonly computed = new Map<string, { readonly value: Value; readonly block: Block }[]>();
  /** By block index, what holds at its end. */
  private readonly facts: (readonly Fact[])[] = [];

  constructor(
    private readonly procedure: Procedure,
    private readonly types: Types,
    private readonly summaries: ReadonlyMap<Procedure, Summary>,
  ) {
    this.dominators = new Dominators(procedure);
    this.loops = new Loops(procedure);
    for (const { header, blocks } of this.loops.all)
      this.loopWrites.set(
        header,
        allWrites(
          blocks.flatMap(({ body }) => body),
          summaries,
        ),
      );
  }

  run(): void {
    const cold = coldBlocks(this.procedure);
    for (const loop of this.loops.all) this.hoistLoads(loop, cold);
    for (const block of this.procedure.blocks) {
      this.noteCondition(block);
      let facts = this.factsAtStart(block);
      for (const value of block.body) {
        resolveArguments(value);
        facts = this.applyToMemory(value, facts);
        value.replacement = foldValue(value, this.types) ?? this.earlierEqual(value, block);
      }
      block.operand = block.operand?.current;
      if (block.exit === "branch" && block.operand !== undefined) {
        block.operand = this.lookUp(`is ${this.number(block.operand.plain)}`, block) ?? block.operand;
      }
      this.facts[block.index] = facts;
    }
  }

  private number(thing: unknown): number {
    let number = this.numbers.get(thing);
    if (number === undefined) this.numbers.set(thing, (number = this.numbers.size));
    return number;
  }

  private lookUp(key: string, block: Block): Value | undefined {
    const entries = this.computed.get(key) ?? [];
    // Recent entries are the likely ones, and looking further could take quadratic time.
    return entries.slice(-4).findLast((entry) => this.dominators.dominates(entry.block, block))?.value;
  }

  private record(key: string, value: Value, block: Block): void {
    const entries = this.computed.get(key);
    if (entries === undefined) this.computed.set(key, [{ value, block }]);
    else entries.push({ value, block });
  }

  private noteCondition(block: Block): void {
    const parent = block.predecessors.at(0);
    if (parent?.exit !== "branch" || parent.operand === undefined) return;
    const holds = parent.successors[0] === block;
    const { operation, args, plain } = parent.operand;
    this.record(`is ${this.number(plain)}`, this.types.value(holds), block);
    if (operation.kind !== "test") return;
    // This value only carries the type. It is never put in the graph.
    const narrowed = new Value(operation, [], restrict(this.typeIn(args[0], parent), operation.accepted, holds));
    this.record(`type ${this.number(args[0].plain)}`, narrowed, block);
  }

  /** The value's type, less what the tests on the way to the block have ruled out. */
  private typeIn(value: Value, block: Block): Type {
    const known = this.lookUp(`type ${this.number(value.plain)}`, block);
    return known === undefined ? value.type : restrict(value.type, known.type);
  }

  private earlierEqual(value: Value, block: Block): Value | undefined {
    const { operation, args } = value;
    if (operation.kind === "test") {
      const possible = this.typeIn(args[0], block);
      const passing = restrict(possible, operation.accepted);
      if (passing.length === 0 || passing === possible) return this.types.value(passing.length > 0);
    }
    let name: string;
    if (operation.kind === "primitive" && ["pure", "guarded"].includes(PRIMITIVES[operation.name].effect))
      name = operation.name;
    else if (operation.kind === "test")
      name = `test ${operation.accepted.map(({ family }) => family.id).join()} of ${args[0].type.length}`;
    else if (operation.kind === "runtime" && isRepeatable(operation.signature)) name = operation.name;
    else if (operation.kind === "capacity") name = "capacity";
    else return undefined;
    // A test means something only among the families that its argument can have, which a refinement changes.
    const key = `${name} ${args.map((argument) => this.number(operation.kind === "test" ? argument : argument.plain)).join()}`;
    const earlier = this.lookUp(key, block);
    if (earlier === undefined) this.record(key, value, block);
    return earlier;
  }

  private factsAtStart(block: Block): readonly Fact[] {
    const [first = [], ...others] = block.predecessors
      .filter(({ index }) => index < block.index)
      .map(({ index }) => this.facts[index]);
    const writes = this.loopWrites.get(block);
    if (writes !== undefined) return first.filter(({ field }) => survives(field, writes));
    return others.length === 0 ? first : first.filter((fact) => others.every((facts) => facts.includes(fact)));
  }

  private applyToMemory(value: Value, before: readonly Fact[]): readonly Fact[] {
    const { operation, args } = value;
    const writes = writesOf(value, this.summaries);
    const facts =
      writes !== "anything" && writes.size === 0 ? before : before.filter(({ field }) => survives(field, writes));
    const adding = (...added: Fact[]): Fact[] =>
      [...facts, ...added.filter(({ field }) => !isLookedUp(field))].slice(-MOST_FACTS);
    if (operation.kind === "new") {
      return adding(
        ...operation.fields.map(({ root }, at) => ({ field: root, holder: value, index: undefined, value: args[at] })),
      );
    }
    const reads = operation.kind === "load" || operation.kind === "loadItem";
    if (!reads && operation.kind !== "store" && operation.kind !== "storeItem") return facts;
    const field = operation.field.root;
    const holder = args[0].plain;
    const index = field.role === "items" ? args[1].plain : undefined;
    if (!reads) return adding({ field, holder, index, value: args[args.length - 1] });
    const known = facts.find((fact) => fact.field === field && fact.holder === holder && fact.index === index);
    if (known === undefined) return adding({ field, holder, index, value });
    becomeAlias(value, known.value.current);
    return facts;
  }

  /** A load of a field is safe wherever its holder is at hand, since the holder's type says that it has the field. */
  private hoistLoads({ header, blocks }: Loop, cold: ReadonlySet<Block>): void {
    const warm = blocks.filter((block) => !cold.has(block));
    // Around a call, a value that is kept costs a store and a load.
    if (
      warm.some(({ body }) =>
        body.some(({ operation }) => operation.kind === "call" || operation.kind === "callIndirect"),
      )
    )
      return;
    const writes = this.loopWrites.get(header) as Writes;
    const before = header.predecessors.find(({ index }) => index < header.index) as Block;
    const varying = new Set(blocks.flatMap(({ phis, body }) => [...phis, ...body]));
    const isInvariant = ({ operation, args }: Value): boolean => {
      if (args.some((argument) => varying.has(argument))) return false;
      if (operation.kind !== "load") return false;
      const field = operation.field.root;
      return !isLookedUp(field) && survives(field, writes) && args[0].type.length === 1;
    };
    const latches = header.predecessors.filter(({ index }) => index >= header.index);
    for (const block of warm.filter((one) => latches.some((latch) => this.dominators.dominates(one, latch)))) {
      block.body = block.body.filter((value) => {
        if (!isInvariant(value)) return true;
        varying.delete(value);
        before.body.push(value);
        return false;
      });
    }
  }
}
