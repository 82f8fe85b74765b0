/**
 * Whole-program type inference by abstract interpretation.
 *
 * Running an instance walks its function's core IR with types in place of values, and leaves behind the typed graph of
 * what that code does for those types: calls are direct, attributes are fields, and impossible branches are gone. A run
 * subscribes to every cell that it reads, and is repeated when one of them grows. When nothing grows any more, the last
 * graph of each instance is sound.
 *
 * The open mode runs the same interpreter over a model in which the heap holds anything.
 */
import type { Family, Type } from "../ir/atoms.js";
import { callees } from "../ir/call-graph.js";
import type { CoreExport, CoreFunction, CoreProgram } from "../ir/core.js";
import { sortBlocks } from "../ir/flow.js";
import type { Procedure } from "../ir/graph.js";
import type { Kind } from "../ir/kinds.js";
import { Types } from "../ir/types.js";
import type { RuntimeImage } from "../runtime-image.js";
import { ClosedModel } from "./closed/model.js";
import { ensure, Instance } from "./instance.js";
import { interpret } from "./interpreter.js";
import type { Model } from "./model.js";
import { OpenModel } from "./open/model.js";
import { Specializer } from "./specialize.js";

/** A callee is analysed at once, which saves running its caller again, unless this many runs are in progress. */
const DEEPEST_RUN = 24;

export interface TypedProgram {
  readonly core: CoreProgram;
  readonly types: Types;
  readonly entry: Procedure;
  /** In the open mode, what each function value runs. */
  readonly indirect: ReadonlyMap<CoreFunction, Procedure>;
  readonly exports: ReadonlyMap<CoreExport, Procedure>;
  readonly warnings: readonly string[];
}

/** The procedures that can run without being called directly. */
export function rootsOf({
  entry,
  indirect,
  exports,
}: Pick<TypedProgram, "entry" | "indirect" | "exports">): Procedure[] {
  return [entry, ...indirect.values(), ...exports.values()];
}

export class Analysis {
  readonly types: Types;
  readonly model: Model;
  readonly specializer: Specializer;
  readonly indirect = new Map<CoreFunction, Procedure>();
  readonly exports = new Map<CoreExport, Instance>();
  readonly instances: Instance[] = [];
  private readonly families = new Map<Kind, Map<unknown, Family>>();
  private pending: Instance[] = [];
  private depth = 0;

  constructor(
    readonly program: CoreProgram,
    readonly runtime: RuntimeImage["functions"],
    open: boolean,
    newModel?: (analysis: Analysis) => Model,
  ) {
    this.types = new Types(open);
    this.specializer = new Specializer(this);
    this.model = newModel?.(this) ?? (open ? new OpenModel(this) : new ClosedModel(this));
  }

  /** The family of values of a kind that share `origin`: their type, their case, their code, or their declaration. */
  family(kind: Kind, origin: unknown, name: string, code?: CoreFunction): Family {
    const ofKind = ensure(this.families, kind, () => new Map());
    return ensure(ofKind, origin, () => this.types.newFamily(kind, name, code));
  }

  newInstance(code: CoreFunction, creator: Instance | undefined): Instance {
    const instance = new Instance(this.instances.length, code, creator, (stale) => this.pending.push(stale));
    const { readAttribute, hasAttribute, callAnything } = this.program.hooks;
    instance.procedure.outlined = [
      readAttribute,
      hasAttribute,
      callAnything(Math.max(0, code.parameters.length - 1)),
    ].includes(code);
    this.instances.push(instance);
    instance.invalidate();
    return instance;
  }

  /** Makes the instance cover a call with these arguments at this epoch. */
  feed(instance: Instance, args: readonly Type[], epoch: number): Instance {
    args.forEach((type, at) => {
      const joined = this.types.join(instance.parameters[at], type);
      if (joined !== instance.parameters[at]) instance.invalidate();
      instance.parameters[at] = joined;
    });
    if (epoch < instance.epoch) {
      instance.epoch = epoch;
      instance.invalidate();
    }
    if (!instance.running && this.depth < DEEPEST_RUN) this.settle(instance);
    return instance;
  }

  /** Notes that the host can call the exports from this epoch on, or else from their own. */
  feedExports(earliest = Infinity): void {
    const { types } = this;
    for (const exported of this.program.exports ?? []) {
      const instance = ensure(this.exports, exported, () => this.newInstance(exported.code, undefined));
      const args = [types.absent, ...exported.parameters.map((type) => types.ofRuntimeType(type))];
      this.feed(instance, args, Math.min(earliest, exported.epoch));
    }
  }

  private settle(instance: Instance): void {
    this.depth++;
    instance.running = true;
    while (instance.stale) {
      instance.stale = false;
      interpret(this, instance);
    }
    instance.running = false;
    this.depth--;
  }

  finish(): void {
    while (this.pending.length > 0) {
      // Later instances tend to be callees, whose results the earlier ones wait for.
      const round = this.pending.sort((a, b) => b.id - a.id);
      this.pending = [];
      for (const instance of round) this.settle(instance);
    }
  }
}

/** `newModel` replaces the mode's own model of the heap. */
export function analyze(
  core: CoreProgram,
  runtime: RuntimeImage["functions"],
  open: boolean,
  newModel?: (analysis: Analysis) => Model,
): TypedProgram {
  const analysis = new Analysis(core, runtime, open, newModel);
  const { types, indirect, instances } = analysis;
  const entry = analysis.feed(analysis.newInstance(core.entry, undefined), [types.absent], 0).procedure;
  analysis.finish();
  analysis.feedExports();
  analysis.finish();

  const exports = new Map([...analysis.exports].map(([exported, { procedure }]) => [exported, procedure]));
  const reachable = new Set(rootsOf({ entry, indirect, exports }));
  for (const procedure of reachable) {
    sortBlocks(procedure);
    for (const callee of callees(procedure)) reachable.add(callee);
  }
  const warnings = new Set([...reachable].flatMap(({ id }) => instances[id].warnings));
  return { core, types, entry, indirect, exports, warnings: [...warnings] };
}
