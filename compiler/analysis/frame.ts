/** One run of one instance: its calls, and the ways out of it. */
import type { Span } from "../diagnostics/diagnostic.js";
import { type Cell, constantOf, NEVER, type Type } from "../ir/atoms.js";
import type { CoreFunction, Hooks, Node } from "../ir/core.js";
import { Block, Value } from "../ir/graph.js";
import type { Types } from "../ir/types.js";
import type { Analysis } from "./analysis.js";
import { Builder, Junction, NOTHING } from "./builder.js";
import { ensure, type Instance } from "./instance.js";
import type { Model } from "./model.js";

/** Where exceptions go. Each path brings the site that it failed at. */
export interface Handler {
  readonly junction: Junction;
  thrown: Type;
}

export class Frame {
  readonly types: Types;
  readonly model: Model;
  readonly hooks: Hooks;
  readonly builder: Builder;
  readonly closure: Value;
  handler: Handler;
  private readonly outermost: Handler;

  constructor(
    readonly analysis: Analysis,
    readonly instance: Instance,
  ) {
    const { procedure } = instance;
    this.types = analysis.types;
    this.model = analysis.model;
    this.hooks = analysis.program.hooks;
    procedure.entry = new Block();
    procedure.parameters = instance.parameters.map((type) => new Value({ kind: "parameter" }, [], type));
    instance.warnings = [];
    this.builder = new Builder(this.types, procedure.entry, instance.epoch);
    this.closure = this.parameter(0);
    this.handler = this.outermost = this.newHandler();
  }

  get epoch(): number {
    return this.builder.path?.epoch ?? Infinity;
  }

  parameter(index: number): Value {
    const parameter = this.instance.procedure.parameters[index];
    const constant = constantOf(parameter.type);
    return constant === undefined ? parameter : this.types.value(constant);
  }

  /** The cell's type now. The instance runs again if it grows. */
  watch(cell: Cell): Type {
    cell.readers.add(this.instance);
    return cell.type;
  }

  newHandler(): Handler {
    return { junction: new Junction(this.builder), thrown: NEVER };
  }

  site(span: Span | undefined): Value {
    return span === undefined ? this.types.value(0n) : new Value({ kind: "site", span }, [], this.types.int);
  }

  /** Leads the current path, on which an exception of this type is pending, to the handler. */
  fail(thrown: Type, site: Value): void {
    const path = this.builder.take();
    if (path === undefined) return;
    const { handler } = this;
    handler.thrown = this.types.join(handler.thrown, thrown);
    handler.junction.addPath(handler === this.outermost ? { ...path, ...NO_KNOWLEDGE } : path, site);
  }

  /** Follows the call that was just appended with the check for its failure, and gives its result. */
  afterCall(node: Node, call: Value, thrown: Type, failureEpoch = this.epoch): Value {
    const { builder } = this;
    const path = thrown.length > 0 ? builder.take() : undefined;
    if (path !== undefined) {
      const [succeeded, failed] = [new Block(), new Block()];
      path.block.end("check", [succeeded, failed]);
      builder.path = { ...path, block: failed, epoch: failureEpoch };
      this.fail(thrown, this.site("site" in node ? node.site : undefined));
      builder.path = { ...path, block: succeeded };
    }
    if (call.type.length === 0) builder.take();
    if (builder.path === undefined) return NOTHING;
    const constant = constantOf(call.type);
    return constant === undefined ? call : this.types.value(constant);
  }

  /** Calls a function with one argument for each of its parameters. */
  run(node: Node, code: CoreFunction, args: readonly Value[], closure = this.builder.absent): Value {
    const { instance: caller, epoch, builder } = this;
    if (builder.path === undefined) return NOTHING;
    const operands = [code.captureCount > 0 ? closure : builder.absent, ...args];
    const records = ensure(caller.calls, node, () => new Map());
    const record = ensure(records, code, () => ({ targets: [], result: NEVER }));
    const initializes = (node.kind === "call" ? node.initializes : undefined) ?? [];
    const request = { caller, record, code, args: operands.map(({ type }) => type), epoch, initializes };
    const callee = this.analysis.specializer.instanceFor(request);
    record.result = this.types.join(record.result, this.watch(callee.result));
    const call = builder.append({ kind: "call", target: callee.procedure }, operands, record.result);
    const failureEpoch = code.once ? callee.failureEpoch : epoch;
    return this.afterCall(node, call, this.watch(callee.thrown), failureEpoch);
  }

  leave(result: Value): void {
    const path = this.builder.take();
    if (path === undefined) return;
    path.block.end("return", [], result);
    this.types.grow(this.instance.result, result.type);
  }

  /** Completes the graph with the way out that exceptions take. */
  finish(): void {
    const { builder, instance, types } = this;
    const site = this.outermost.junction.finish();
    if (builder.path !== undefined) {
      if (site.operation.kind !== "constant") builder.append({ kind: "trace" }, [site], types.absent);
      builder.path.block.end("unwind");
      if (instance.code.once && this.epoch < instance.failureEpoch) {
        instance.failureEpoch = this.epoch;
        instance.thrown.notify();
      }
      types.grow(instance.thrown, types.widen(this.outermost.thrown));
    }
    instance.procedure.result = instance.procedure.indirect ? types.any : instance.result.type;
  }
}

const NO_KNOWLEDGE = { variables: new Map(), refined: new Map() } as const;
