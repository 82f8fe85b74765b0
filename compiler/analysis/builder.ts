/** Builds a procedure's graph along structured control flow, tracking which value each variable holds. */
import type { Span } from "../diagnostics/diagnostic.js";
import { constantOf, NEVER, restrict, type Type } from "../ir/atoms.js";
import type { Variable } from "../ir/core.js";
import { Block, hasEffect, type Operation, Value } from "../ir/graph.js";
import type { Types } from "../ir/types.js";

/** What is known at one point of one path. The maps are shared between paths, and copied before a change. */
export interface Path {
  readonly block: Block;
  /** The mutable variables. */
  readonly variables: ReadonlyMap<Variable, Value>;
  /** For values that have been tested, their refinements. */
  readonly refined: ReadonlyMap<Value, Value>;
  /** All writes with a lower ordinal have happened. */
  readonly epoch: number;
}

/** The result of code that cannot be reached or never finishes. */
export const NOTHING = new Value({ kind: "constant" }, [], NEVER);

export class Builder {
  /** Undefined while the code cannot be reached. */
  path: Path | undefined;
  /** The place that new values are attributed to. */
  origin: Span | undefined;
  /** The map of variables that no other path shares, and so can be changed in place. */
  private ownVariables: Map<Variable, Value> | undefined;

  constructor(
    readonly types: Types,
    entry: Block,
    epoch: number,
  ) {
    this.path = { block: entry, variables: new Map(), refined: new Map(), epoch };
  }

  get absent(): Value {
    return this.types.value(null);
  }

  /** Stops building on the current path and gives it away. */
  take(): Path | undefined {
    const { path } = this;
    this.path = this.ownVariables = undefined;
    return path;
  }

  bind(variable: Variable, value: Value): void {
    if (this.path === undefined) return;
    if (this.path.variables !== this.ownVariables) {
      this.ownVariables = new Map(this.path.variables);
      this.path = { ...this.path, variables: this.ownVariables };
    }
    this.ownVariables.set(variable, value);
  }

  /** The value with all that tests on this path have shown about it. */
  known(value: Value): Value {
    const refined = this.path?.refined.get(value.plain);
    return refined !== undefined && refined.type.length <= value.type.length ? refined : value;
  }

  /** Appends an operation. One that gives no value ends the path, and one that gives a constant is replaced by it. */
  emit(operation: Operation, args: Value[], type: Type): Value {
    const constant = constantOf(type);
    const needed = hasEffect(operation) || (constant === undefined && type.length > 0);
    const value = needed ? this.append(operation, args, type) : NOTHING;
    if (type.length === 0) this.take();
    if (this.path === undefined) return NOTHING;
    return constant === undefined ? value : this.types.value(constant);
  }

  append(operation: Operation, args: Value[], type: Type): Value {
    const value = new Value(operation, args, type, this.origin);
    this.path?.block.body.push(value);
    return value;
  }

  /** Takes it for granted from here on that the value is of one of the accepted families. */
  assume(value: Value, accepted: Type): Value {
    const type = restrict(value.type, accepted);
    if (type === value.type) return value;
    const refined = this.emit({ kind: "refine", accepted: type }, [value], type);
    if (this.path !== undefined) {
      this.path = { ...this.path, refined: new Map(this.path.refined).set(value.plain, refined) };
    }
    return refined;
  }

  test(value: Value, accepted: Type): Value {
    const passing = restrict(value.type, accepted);
    if (passing.length === 0 || passing === value.type) return this.types.value(passing.length > 0);
    return this.emit({ kind: "test", accepted: passing }, [value], this.types.bool);
  }

  /** Ends the current path, and gives those on which the condition holds and fails. */
  split(condition: Value): [Path | undefined, Path | undefined] {
    const possible = restrict(condition.type, this.types.bool);
    const path = this.take();
    if (path === undefined || possible.length === 0) return [undefined, undefined];
    if (possible.length === 1) return possible[0].constant === true ? [path, undefined] : [undefined, path];
    const blocks = [new Block(), new Block()];
    path.block.end("branch", blocks, condition);
    const { operation, args } = condition;
    const side = (holds: boolean): Path | undefined => {
      this.path = { ...path, block: blocks[holds ? 0 : 1] };
      if (operation.kind === "test") {
        const tested = this.known(args[0]);
        this.assume(tested, restrict(tested.type, operation.accepted, holds));
      }
      return this.take();
    };
    return [side(true), side(false)];
  }

  branch(condition: Value, then: () => Value, otherwise: () => Value): Value {
    return this.follow(this.split(condition), then, otherwise);
  }

  follow([holds, fails]: [Path | undefined, Path | undefined], then: () => Value, otherwise: () => Value): Value {
    if (holds === undefined || fails === undefined) {
      this.path = holds ?? fails;
      if (this.path === undefined) return NOTHING;
      return holds === undefined ? otherwise() : then();
    }
    const after = new Junction(this);
    this.path = holds;
    after.add(then());
    this.path = fails;
    after.add(otherwise());
    return after.finish();
  }

  /** Runs `arm` for whichever of the groups the value is in. It is taken to be in one of them. */
  dispatch(value: Value, groups: readonly Type[], arm: (value: Value, group: number) => Value): Value {
    const after = new Junction(this);
    const last = groups.findLastIndex((group) => group.length > 0);
    groups.forEach((group, at) => {
      if (group.length === 0 || this.path === undefined) return;
      let rest: Path | undefined;
      if (at < last) [this.path, rest] = this.split(this.test(this.known(value), group));
      const member = this.assume(this.known(value), group);
      if (this.path !== undefined) after.add(arm(member, at));
      this.path = rest;
    });
    this.take();
    return after.finish();
  }

  /** Runs `arm` with the value narrowed to one of the atoms. */
  dispatchEach(value: Value, atoms: Type, arm: (value: Value) => Value): Value {
    if (atoms.length === 1 && value.type.length === 1) return arm(value);
    return this.dispatch(
      value,
      atoms.map((atom) => [atom]),
      arm,
    );
  }
}

/** A point where paths meet, each bringing a value. */
export class Junction {
  private readonly paths: Path[] = [];
  private readonly values: Value[] = [];

  constructor(private readonly builder: Builder) {}

  /** Leads the current path here. */
  add(value: Value): void {
    this.addPath(this.builder.take(), value);
  }

  addPath(path: Path | undefined, value: Value): void {
    if (path === undefined) return;
    this.paths.push(path);
    this.values.push(value);
  }

  /** Goes on from here, and gives the value that was brought. */
  finish(): Value {
    const { builder, paths, values } = this;
    builder.path = paths.at(0);
    if (paths.length <= 1) return values.at(0) ?? NOTHING;
    const block = new Block();
    for (const path of paths) path.block.end("jump", [block]);
    const epoch = paths.reduce((earliest, path) => Math.min(earliest, path.epoch), Infinity);
    builder.path = { block, variables: this.meetVariables(block), refined: this.meetRefinements(), epoch };
    return this.meet(block, values);
  }

  private meetVariables(block: Block): ReadonlyMap<Variable, Value> {
    const [{ variables }, ...others] = this.paths;
    if (others.every((path) => path.variables === variables)) return variables;
    const met = new Map<Variable, Value>();
    for (const variable of variables.keys()) {
      const values = this.paths.map((path) => path.variables.get(variable));
      // A variable that some path lacks has gone out of scope.
      if (values.every((value) => value !== undefined)) met.set(variable, this.meet(block, values));
    }
    return met;
  }

  private meetRefinements(): ReadonlyMap<Value, Value> {
    const [{ refined }, ...others] = this.paths;
    if (others.every((path) => path.refined === refined)) return refined;
    return new Map([...refined].filter(([value, known]) => others.every((path) => path.refined.get(value) === known)));
  }

  private meet(block: Block, values: Value[]): Value {
    if (values.every((value) => value === values[0])) return values[0];
    const args = values.map((value, at) => {
      const refined = this.paths[at].refined.get(value.plain);
      return refined !== undefined && refined.type.length < value.type.length ? refined : value;
    });
    const { types } = this.builder;
    const type = args.reduce((joined, value) => types.join(joined, value.type), NEVER);
    const constant = constantOf(type);
    if (constant !== undefined) return types.value(constant);
    const phi = new Value({ kind: "phi" }, args, type);
    block.phis.push(phi);
    return phi;
  }
}
