/** Shorthands for writing core IR. */
import type { Span } from "../diagnostics/diagnostic.js";
import type { Constant, CoreFunction, Label, Node, StaticObject, Variable } from "./core.js";
import type { Kind } from "./kinds.js";
import type { PrimitiveName } from "./primitives.js";

export const constant = (value: Constant): Node => ({ kind: "constant", value });
export const ABSENT = constant(null);
export const TRUE = constant(true);
export const FALSE = constant(false);

export const variable = (name: string): Variable => ({ name, mutable: false });
export const read = (source: Variable): Node => ({ kind: "read", variable: source });
export const declare = (target: Variable, value: Node): Node => ({ kind: "write", variable: target, value });

export function assign(target: Variable, value: Node): Node {
  target.mutable = true;
  return declare(target, value);
}

export const sequence = (items: readonly Node[]): Node => (items.length === 1 ? items[0] : { kind: "sequence", items });
export const choose = (test: Node, then: Node, otherwise: Node): Node => ({ kind: "if", test, then, otherwise });
export const when = (test: Node, then: Node): Node => choose(test, sequence([then, ABSENT]), ABSENT);
export const unless = (test: Node, then: Node): Node => choose(test, ABSENT, sequence([then, ABSENT]));
export const not = (test: Node): Node => choose(test, FALSE, TRUE);
export const both = (first: Node, second: Node): Node => choose(first, second, FALSE);
export const leave = (label: Label): Node => ({ kind: "break", label });
export const give = (value: Node): Node => ({ kind: "return", value });
export const is = (value: Node, ...kinds: readonly Kind[]): Node => ({ kind: "is", value, kinds });
export const slot = (value: Node, name: string): Node => ({ kind: "slot", value, slot: name });
export const own = (holder: Node, name: string): Node => ({ kind: "own", holder, name: constant(name) });
export const primitive = (name: PrimitiveName, ...args: Node[]): Node => ({ kind: "primitive", name, args });

export function call(callee: Node, args: readonly Node[], site?: Span): Node {
  return { kind: "call", callee, args, site };
}

export function invoke(value: Node, name: string, args: readonly Node[], site?: Span, nameSite = site): Node {
  return { kind: "invoke", method: { kind: "attribute", value, name: constant(name), site: nameSite }, args, site };
}

export const has = (value: Node, name: string): Node => ({ kind: "has", value, name: constant(name) });

export function block(name: string, body: (label: Label) => Node): Node {
  const label = { name };
  return { kind: "block", label, body: body(label) };
}

/** Evaluates `value` now, into `steps`, and gives a node that can be used any number of times afterwards. */
export function hold(steps: Node[], value: Node): Node {
  if (value.kind === "constant") return value;
  const held = variable("held");
  steps.push(declare(held, value));
  return read(held);
}

/** Evaluates `value` once, however often `use` refers to it. */
export function using(value: Node, use: (held: Node) => Node): Node {
  const steps: Node[] = [];
  const held = hold(steps, value);
  return sequence([...steps, use(held)]);
}

export interface FunctionHeader {
  readonly name: string;
  readonly parameters: readonly Variable[];
  readonly optional?: number;
  readonly variadic?: boolean;
  readonly onType?: boolean;
  readonly once?: boolean;
  readonly site?: Span;
  /** How the function prints. */
  readonly title?: string;
}

/** A function whose body is still to be set. */
export function newFunction(header: FunctionHeader): CoreFunction {
  const { name, parameters, site, optional = 0, variadic = false, onType = false, once = false } = header;
  const required = parameters.length - optional - Number(variadic);
  const counts = { required: BigInt(required), optional: BigInt(optional) };
  const slots = { title: header.title ?? name, ...counts, variadic, takes: "" };
  const description: StaticObject = { kind: "internal", name, slots };
  const library = site === undefined;
  const shape = { required, optional, variadic, onType, once };
  return { name, parameters, ...shape, library, description, site, captureCount: 0, body: ABSENT };
}

/** Sets a function's body to be made on first use, since most of a library is never reached. */
export function deferBody(code: CoreFunction, make: () => Node): CoreFunction {
  let body: Node | undefined;
  return Object.defineProperty(code, "body", { get: () => (body ??= make()) });
}

/** The one value of a function that captures nothing and is made once. */
export function staticFunction(code: CoreFunction): StaticObject {
  return { kind: "function", name: code.name, slots: { code: code.description }, code };
}
