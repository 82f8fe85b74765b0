/** Walks one function's core IR for one instance. Control flow and variables are handled here, and values elsewhere. */
import type { Span } from "../diagnostics/diagnostic.js";
import { NEVER, ofKinds } from "../ir/atoms.js";
import { isStatic, type Label, type Node, type NodeOf, type Ordinal, type Variable } from "../ir/core.js";
import { Block, Value } from "../ir/graph.js";
import { forEachNode } from "../ir/walk.js";
import type { Analysis } from "./analysis.js";
import { type Builder, Junction, NOTHING, type Path } from "./builder.js";
import { callFunction } from "./calls.js";
import { Frame } from "./frame.js";
import { accessItems, make, makeList, readSlot, writeSlot } from "./heap.js";
import { ensure, type Instance } from "./instance.js";
import { callPrimitive, callRuntime } from "./intrinsics.js";
import { callForNames, callSeparately } from "./members.js";

export function interpret(analysis: Analysis, instance: Instance): void {
  const frame = new Frame(analysis, instance);
  const interpreter = new Interpreter(frame);
  instance.code.parameters.forEach((parameter, at) => interpreter.write(parameter, frame.parameter(at + 1)));
  frame.model.checkpoint?.(frame, "function");
  interpreter.evaluate(instance.code.body);
  frame.finish();
}

class Interpreter {
  private readonly builder: Builder;
  /** Variables that are written once need no tracking along paths. */
  private readonly fixed = new Map<Variable, Value>();
  private readonly labels = new Map<Label, Junction>();
  /** What the innermost running handler caught. */
  private caught: { readonly exception: Value; readonly site: Value } | undefined;

  constructor(private readonly frame: Frame) {
    this.builder = frame.builder;
  }

  write(variable: Variable, value: Value): Value {
    if (variable.mutable) this.builder.bind(variable, value);
    else this.fixed.set(variable, value);
    return this.builder.absent;
  }

  private read(variable: Variable): Value {
    const value = variable.mutable ? this.builder.path?.variables.get(variable) : this.fixed.get(variable);
    if (value === undefined) throw new Error(`'${variable.name}' is read before it is written`);
    return this.builder.known(value);
  }

  evaluate(node: Node): Value {
    const { builder, frame } = this;
    if (builder.path === undefined) return NOTHING;
    const { model, types } = frame;
    switch (node.kind) {
      case "constant":
        return model.constant(node.value);
      case "read":
        return this.read(node.variable);
      case "write":
        return this.write(node.variable, this.evaluate(node.value));
      case "capture":
        return model.capture(frame, node.index);
      case "readGlobal": {
        const { global, otherwise } = node;
        const value = global.local === undefined ? model.readGlobal(frame, global) : this.read(global.local);
        return builder.branch(
          builder.test(value, types.absent),
          () => this.evaluate(otherwise),
          () => builder.known(value),
        );
      }
      case "writeGlobal":
        return this.writeGlobal(node);
      case "reached":
        return this.reach(node.ordinal - 1);
      case "sequence":
        return node.items.reduce((_, item) => this.evaluate(item), builder.absent);
      case "if":
        return builder.follow(
          this.condition(node.test),
          () => this.evaluate(node.then),
          () => this.evaluate(node.otherwise),
        );
      case "block": {
        const after = new Junction(builder);
        this.labels.set(node.label, after);
        this.evaluate(node.body);
        after.add(builder.absent);
        return after.finish();
      }
      case "break":
        (this.labels.get(node.label) as Junction).add(builder.absent);
        return NOTHING;
      case "loop":
        return this.loop(node);
      case "return":
        frame.leave(this.evaluate(node.value));
        return NOTHING;
      case "throw":
        return this.raise(this.evaluate(node.value), frame.site(node.site), true);
      case "try":
        return this.attempt(node);
      case "rethrow":
        if (this.caught === undefined) throw new Error("rethrow outside a handler");
        return this.raise(builder.known(this.caught.exception), this.caught.site, false);
      case "is":
        return this.with([node.value], ([value]) => builder.test(value, ofKinds(value.type, node.kinds)));
      case "isCase":
        return this.with([node.value], ([value]) => model.isCase(frame, value, node.name));
      case "isOneOf":
        return this.with([node.value], ([value]) => model.isOneOf(frame, value, node.cases));
      case "isa":
        return this.at(node, [node.value, node.check], ([value, check]) => {
          const passing = model.passing(frame, value.type, check.type);
          return passing === undefined
            ? frame.run(node, frame.hooks.isa, [value, check])
            : builder.test(value, passing);
        });
      case "make":
        return this.at(node, Object.values(node.slots), (values) =>
          make(frame, node, node.made, Object.keys(node.slots), values),
        );
      case "closure":
        return this.at(node.code, node.captures, (captures) => model.closure(frame, node, node.code, captures));
      case "slot":
        return this.with([node.value], ([value]) => readSlot(frame, value, node.slot));
      case "setSlot":
        return this.with([node.target, node.value], ([target, value]) => writeSlot(frame, target, node.slot, value));
      case "list":
        return this.at(node, node.items, (items) => makeList(frame, model.atom(frame, node, "list"), items));
      case "items":
        return this.with(node.args, (args) => accessItems(frame, node.action, args));
      case "own":
        return this.with([node.holder, node.name], ([holder, name]) => model.own(frame, holder, name));
      case "setOwn":
        if (node.name.kind === "constant" && typeof node.name.value === "string") {
          if (model.skipsWrite(frame, node.name.value, node.value)) return builder.absent;
        }
        return this.with([node.holder, node.name, node.value], ([holder, name, value]) => {
          model.setOwn(frame, holder, name, value, node.ordinal);
          return this.reach(node.ordinal);
        });
      case "include":
        return this.with([node.holder, node.mixin], ([holder, mixin]) => {
          model.include(frame, node, holder, mixin);
          return this.reach(node.ordinal);
        });
      case "reflect":
        return this.with([node.holder], ([holder]) => {
          model.reflect(frame, holder, node.names);
          return holder;
        });
      case "mixinAt":
        return this.with([node.holder, node.index], (args) =>
          callRuntime(frame, "mixinAt", args, model.mixins(frame, args[0])),
        );
      case "has":
        return this.with([node.value, node.name], ([value, name]) => model.has(frame, node, value, name));
      case "attribute":
        return this.at(node, [node.value, node.name], ([value, name]) => model.attribute(frame, node, value, name));
      case "invoke":
        return this.at(node, [node.method.value, node.method.name, ...node.args], ([value, name, ...args]) =>
          model.invoke(frame, node, value, name, args),
        );
      case "call":
        return this.call(node);
      case "enter":
        return this.with([node.callee, ...node.args], ([callee, ...args]) => model.enter(frame, node, callee, args));
      case "separately":
        return this.with([node.callee, ...node.args], ([callee, ...args]) => callSeparately(frame, node, callee, args));
      case "eachName":
        return this.with([node.callee, ...node.args], ([callee, ...args]) => callForNames(frame, node, callee, args));
      case "primitive":
        return this.with(node.args, (args) => callPrimitive(frame, node.name, args));
      case "runtime":
        return this.with(node.args, (args) => callRuntime(frame, node.name, args, undefined, node.reenters));
      case "warning":
        frame.instance.warnings.push(node.message);
        return builder.absent;
    }
  }

  /** Evaluates the operands, and goes on if all of them give a value. */
  private with(operands: readonly Node[], proceed: (values: Value[]) => Value): Value {
    const values = operands.map((operand) => this.evaluate(operand));
    return this.builder.path === undefined ? NOTHING : proceed(values);
  }

  private at(
    { site }: { readonly site?: Span },
    operands: readonly Node[],
    proceed: (values: Value[]) => Value,
  ): Value {
    return this.with(operands, (values) => {
      this.builder.origin = site;
      return proceed(values);
    });
  }

  private call(node: NodeOf<"call">): Value {
    const { frame } = this;
    const { callee } = node;
    // A function that is named only to be called need not exist as a value.
    const code = callee.kind === "constant" && isStatic(callee.value) ? callee.value.code : undefined;
    if (code !== undefined) return this.at(node, node.args, (args) => callFunction(frame, node, code, args));
    return this.at(node, [callee, ...node.args], ([value, ...args]) => frame.model.call(frame, node, value, args));
  }

  private writeGlobal({ global, value, ordinal }: NodeOf<"writeGlobal">): Value {
    const { frame } = this;
    if (global.local !== undefined) return this.write(global.local, this.evaluate(value));
    if (frame.model.skipsWrite(frame, global.name, value)) return this.builder.absent;
    return this.with([value], ([written]) => {
      frame.model.writeGlobal(frame, global, written, ordinal);
      return this.reach(ordinal);
    });
  }

  /** Notes that the write with this ordinal has happened. */
  private reach(ordinal: Ordinal | undefined): Value {
    const { builder } = this;
    if (ordinal !== undefined && builder.path !== undefined && ordinal >= builder.path.epoch) {
      builder.path = { ...builder.path, epoch: ordinal + 1 };
    }
    return builder.absent;
  }

  /** Evaluates a test as jumps, so that `a && b` never makes a Bool and what `a` shows is known after it. */
  private condition(node: Node): [Path | undefined, Path | undefined] {
    const { builder } = this;
    if (node.kind === "sequence" && node.items.length > 0) {
      for (const item of node.items.slice(0, -1)) this.evaluate(item);
      return this.condition(node.items[node.items.length - 1]);
    }
    if (node.kind !== "if") return builder.split(this.evaluate(node));
    const outcomes = [new Junction(builder), new Junction(builder)];
    this.condition(node.test).forEach((path, side) => {
      builder.path = path;
      this.condition(side === 0 ? node.then : node.otherwise).forEach((end, outcome) => {
        outcomes[outcome].addPath(end, builder.absent);
      });
    });
    const [holds, fails] = outcomes.map((junction) => {
      junction.finish();
      return builder.take();
    });
    return [holds, fails];
  }

  /** Goes round once, assuming the types that earlier runs saw come round. If they grow, the instance runs again. */
  private loop(node: NodeOf<"loop">): Value {
    const { builder, frame } = this;
    const { types, instance } = frame;
    const seen = ensure(instance.loops, node, () => new Map(writtenIn(node).map((variable) => [variable, NEVER])));
    const phis = new Map<Variable, Value>();
    for (const [variable, type] of seen) {
      if (builder.path?.variables.has(variable) !== true) continue;
      const initial = this.read(variable);
      phis.set(variable, new Value({ kind: "phi" }, [initial], types.join(type, types.widen(initial.type))));
    }
    const header = new Block();
    const entering = builder.take() as Path;
    entering.block.end("jump", [header]);
    builder.path = { ...entering, block: header };
    for (const [variable, phi] of phis) {
      header.phis.push(phi);
      builder.bind(variable, phi);
    }

    frame.model.checkpoint?.(frame, "loop");
    this.evaluate(node.body);
    if ((builder.path as Path | undefined) === undefined) return NOTHING;
    for (const [variable, phi] of phis) {
      const next = this.read(variable);
      const type = types.join(phi.type, next.type);
      phi.args.push(next);
      seen.set(variable, type);
      if (type !== phi.type) instance.invalidate();
    }
    builder.take()?.block.end("jump", [header]);
    return NOTHING;
  }

  private raise(exception: Value, site: Value, fresh: boolean): Value {
    this.builder.append({ kind: "raise", fresh }, [exception], this.frame.types.absent);
    this.frame.fail(exception.type, site);
    return NOTHING;
  }

  private attempt({ body, variable, handler }: NodeOf<"try">): Value {
    const { builder, frame, caught } = this;
    const outer = frame.handler;
    const inner = (frame.handler = frame.newHandler());
    const after = new Junction(builder);
    this.evaluate(body);
    after.add(builder.absent);
    frame.handler = outer;

    const site = inner.junction.finish();
    const exception = builder.emit({ kind: "catch" }, [], frame.types.widen(inner.thrown));
    this.write(variable, exception);
    this.caught = { exception, site };
    this.evaluate(handler);
    this.caught = caught;
    after.add(builder.absent);
    return after.finish();
  }
}

function writtenIn(loop: Node): Variable[] {
  const written = new Set<Variable>();
  forEachNode(loop, (node) => {
    if (node.kind === "write" && node.variable.mutable) written.add(node.variable);
    if (node.kind === "writeGlobal" && node.global.local !== undefined) written.add(node.global.local);
  });
  return [...written];
}
