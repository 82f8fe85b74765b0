/** The state of emitting one procedure: its locals, and the ways to read and write values. */
import binaryen from "binaryen";
import { constantOf } from "../ir/atoms.js";
import type { Constant } from "../ir/core.js";
import type { Block, Procedure, Value } from "../ir/graph.js";
import type { RuntimeImage } from "../runtime-image.js";
import { convert } from "./boxing.js";
import type { StaticData } from "./data.js";
import type { Effects, ProgramEffects } from "./effects.js";
import { type Layouts, WORD } from "./layouts.js";
import { homeOf } from "./liveness.js";
import { bankFor, type LocalBank, type Place, Places } from "./places.js";
import { ofRuntimeType, parameterRepresentations, type Representation, representationOf } from "./representation.js";

export type Expression = binaryen.ExpressionRef;

/** What all the procedures of a module share. */
export interface Unit {
  readonly module: binaryen.Module;
  readonly runtime: RuntimeImage["functions"];
  readonly data: StaticData;
  readonly layouts: Layouts;
  readonly effects: ProgramEffects;
  readonly names: ReadonlyMap<Procedure, string>;
  readonly usedRuntime: Set<string>;
  readonly open: boolean;
  readonly stress: boolean;
  readonly verify: boolean;
  readonly target?: "wasi" | "js";
}

/** The global that is 1 while an exception is on its way. */
export const FAILING = "aria/failing";
/** The global that holds where the program last entered a recursion of the library, which has no places to show. */
export const LAST_SITE = "aria/last site";
export const TABLE = "aria/functions";

export function wasmType(representation: Representation): binaryen.Type {
  return representation === "none" ? binaryen.none : binaryen[bankFor(representation)];
}

export function callRuntime(
  { module, runtime, usedRuntime }: Unit,
  name: string,
  args: readonly Expression[],
): Expression {
  usedRuntime.add(name);
  return module.call(name, args, wasmType(ofRuntimeType(runtime[name].result)));
}

export class Emitter {
  readonly module: binaryen.Module;
  readonly effects: Effects;
  readonly places: Places;
  /** The types of the parameters, then of the other locals. */
  readonly locals: binaryen.Type[] = [];
  readonly parameterCount: number;
  /** The local of each of the procedure's parameters that takes one. */
  readonly parameterLocals = new Map<Value, number>();
  /** Whether the block being emitted is worth more code to make it faster. */
  hot = false;
  private readonly depthLocal: number;
  private readonly stackLocal: number;
  private readonly placeLocals: Record<LocalBank, number[]> = { i32: [], i64: [], f64: [] };
  private readonly scratchLocals: Record<LocalBank, number[]> = { i32: [], i64: [], f64: [] };
  private scratchUsed: Record<LocalBank, number> = { i32: 0, i64: 0, f64: 0 };

  constructor(
    readonly unit: Unit,
    readonly procedure: Procedure,
  ) {
    this.module = unit.module;
    this.effects = unit.effects.of(procedure);
    this.places = new Places(procedure, unit.effects);
    this.depthLocal = this.effects.descends ? this.addLocal("i32") : -1;
    this.stackLocal = this.effects.collects ? this.addLocal("i32") : -1;
    parameterRepresentations(procedure).forEach((representation, at) => {
      if (representation === "none") return;
      const parameter = procedure.parameters[at];
      const local = this.addLocal(bankFor(representation));
      const place = this.places.places.get(parameter);
      this.parameterLocals.set(parameter, local);
      if (place !== undefined && place.bank !== "frame") this.placeLocals[place.bank][place.number] = local;
    });
    this.parameterCount = this.locals.length;
  }

  private addLocal(bank: LocalBank): number {
    return this.locals.push(binaryen[bank]) - 1;
  }

  long(bits: bigint): Expression {
    return this.module.i64.const(BigInt.asIntN(64, bits));
  }

  word(value: number): Expression {
    return this.module.i32.const(value | 0);
  }

  sequence(items: readonly Expression[], type: binaryen.Type = binaryen.auto): Expression {
    return items.length === 1 ? items[0] : this.module.block(null, items as Expression[], type);
  }

  callRuntime(name: string, ...args: Expression[]): Expression {
    return callRuntime(this.unit, name, args);
  }

  /** Scratch locals are free again once an operation has been emitted. */
  releaseScratch(): void {
    this.scratchUsed = { i32: 0, i64: 0, f64: 0 };
  }

  scratch(bank: LocalBank): {
    readonly get: () => Expression;
    readonly set: (value: Expression) => Expression;
    readonly tee: (value: Expression) => Expression;
  } {
    const { local } = this.module;
    const index = (this.scratchLocals[bank][this.scratchUsed[bank]++] ??= this.addLocal(bank));
    const type = binaryen[bank];
    return {
      get: () => local.get(index, type),
      set: (value) => local.set(index, value),
      tee: (value) => local.tee(index, value, type),
    };
  }

  /** Gives the value, and a way to read it again after that has been evaluated. */
  share(bank: LocalBank, value: Expression): [Expression, () => Expression] {
    const { tee, get } = this.scratch(bank);
    return [tee(value), get];
  }

  /** The remaining bytes of native stack. */
  get depth(): Expression {
    return this.module.local.get(this.depthLocal, binaryen.i32);
  }

  setDepth(value: Expression): Expression {
    return this.module.local.tee(this.depthLocal, value, binaryen.i32);
  }

  /** The address where this call's part of the shadow stack starts. */
  get stack(): Expression {
    return this.module.local.get(this.stackLocal, binaryen.i32);
  }

  constant(constant: Constant, representation: Representation): Expression {
    const bits = this.unit.data.encode(constant, representation);
    if (bits === undefined) return this.module.unreachable();
    if (representation === "float") return this.module.f64.const_bits(BigInt.asIntN(64, bits));
    return bankFor(representation) === "i64" ? this.long(bits) : this.word(Number(BigInt.asIntN(32, bits)));
  }

  zero(representation: Representation): Expression {
    const bank = bankFor(representation);
    return bank === "i64" ? this.long(0n) : this.module[bank].const(0);
  }

  /** Reads a value in the wanted form. Reading it again is cheap only if that needs no conversion. */
  get(value: Value, wanted: Representation = representationOf(value.type)): Expression {
    const { operation } = value;
    const { data } = this.unit;
    if (operation.kind === "site") return this.constant(BigInt(data.site(operation.span)), wanted);
    if (operation.kind === "cache") return this.constant(BigInt(data.cache(value)), wanted);
    const constant = constantOf(value.type);
    if (constant !== undefined) return this.constant(constant, wanted);
    const home = homeOf(value);
    if (home === undefined)
      return operation.kind === "refine" ? this.get(value.args[0], wanted) : this.module.unreachable();
    const held = representationOf(home.type);
    return convert(this, this.read(this.places.places.get(home) as Place, held), held, wanted);
  }

  private localOf(bank: LocalBank, number: number): number {
    return (this.placeLocals[bank][number] ??= this.addLocal(bank));
  }

  private read({ bank, number }: Place, held: Representation): Expression {
    if (bank === "frame") return this.readRoot(number, held);
    return this.module.local.get(this.localOf(bank, number), binaryen[bank]);
  }

  /** Keeps a value that is given in its own representation, or drops it if it has no place. */
  set(value: Value, expression: Expression): Expression {
    const place = this.places.places.get(value);
    if (place === undefined) return this.module.drop(expression);
    if (place.bank === "frame") return this.writeRoot(place.number, expression, representationOf(value.type));
    return this.module.local.set(this.localOf(place.bank, place.number), expression);
  }

  private readRoot(slot: number, held: Representation): Expression {
    return this.module[bankFor(held)].load(slot * WORD, 0, this.stack);
  }

  private writeRoot(slot: number, value: Expression, held: Representation): Expression {
    return this.module.i64.store(slot * WORD, 0, this.stack, convert(this, value, held, "boxed"));
  }

  /** The code that must surround a point where the collector may run, and the top of the shadow stack there. */
  aroundCollection(point: Value | Block): { before: Expression[]; top: Expression; after: Expression[] } {
    const roots = this.places.roots.get(point) ?? [];
    const first = this.places.counts.frame;
    const size = (first + roots.length) * WORD;
    return {
      before: roots.map((root, at) => this.writeRoot(first + at, this.get(root), representationOf(root.type))),
      top: size === 0 ? this.stack : this.module.i32.add(this.stack, this.word(size)),
      after: roots.map((root, at) => this.set(root, this.readRoot(first + at, representationOf(root.type)))),
    };
  }

  restart(): Expression {
    const { procedure, effects, unit } = this;
    const stacks = [...(effects.descends ? [this.depth] : []), ...(effects.collects ? [this.stack] : [])];
    const args = parameterRepresentations(procedure).flatMap((held) => (held === "none" ? [] : [this.zero(held)]));
    return this.module.return_call(
      unit.names.get(procedure) as string,
      [...stacks, ...args],
      wasmType(representationOf(procedure.result)),
    );
  }

  /** The most bytes of shadow stack that a call uses. */
  get shadowBytes(): number {
    const { roots, counts } = this.places;
    return WORD * (counts.frame + [...roots.values()].reduce((most, { length }) => Math.max(most, length), 0));
  }
}
