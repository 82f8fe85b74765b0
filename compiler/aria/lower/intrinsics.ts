/** The library's calls of `__name(...)` that stand for IR nodes, primitives or functions of the runtime. */
import { wireNumber } from "../../bridge.js";
import { ABSENT, constant, is, primitive, sequence, slot } from "../../ir/build.js";
import type { ItemAction, Node } from "../../ir/core.js";
import { type Kind, WRAPPED_KINDS } from "../../ir/kinds.js";
import { isPrimitiveName, PRIMITIVES } from "../../ir/primitives.js";
import type { Expression } from "../ast.js";
import type { Scope } from "./context.js";
import { lowerExpression } from "./expressions.js";
import { isPrivate } from "./prelude.js";

function text(node: Node): string {
  if (node.kind !== "constant" || typeof node.value !== "string")
    throw new Error("an intrinsic needs a string literal");
  return node.value;
}

type Expansion = (args: Node[], scope: Scope) => Node;

const items =
  (action: ItemAction): Expansion =>
  (args) => ({ kind: "items", action, args });

const EXPANSIONS: Readonly<Record<string, Expansion | undefined>> = {
  absent: () => ABSENT,
  is: ([value, ...kinds]) => is(value, ...(kinds.map(text) as Kind[])),
  isWrapped: ([value]) => is(value, ...WRAPPED_KINDS),
  slot: ([value, name]) => slot(value, text(name)),
  setSlot: ([target, name, value]) => ({ kind: "setSlot", target, slot: text(name), value }),
  // `__make(kind, slot, value, slot, value...)`
  make: ([kind, ...pairs]) => {
    const slots = pairs.flatMap((name, at): [string, Node][] => (at % 2 === 0 ? [[text(name), pairs[at + 1]]] : []));
    return { kind: "make", made: text(kind) as Kind, slots: Object.fromEntries(slots) };
  },
  own: ([holder, name]) => ({ kind: "own", holder, name }),
  writeOwn: ([holder, name, value]) => ({ kind: "setOwn", holder, name, value }),
  has: ([value, name]) => ({ kind: "has", value, name }),
  attribute: ([value, name]) => ({ kind: "attribute", value, name, site: undefined }),
  invoke: ([value, name, ...args]) => ({
    kind: "invoke",
    method: { kind: "attribute", value, name, site: undefined },
    args,
    site: undefined,
  }),
  enter: ([callee, ...args]) => ({ kind: "enter", callee, args }),
  separately: ([callee, ...args]) => ({ kind: "separately", callee, args }),
  eachName: ([callee, ...args]) => ({ kind: "eachName", callee, args }),
  wire: ([name]) => constant(BigInt(wireNumber(text(name)))),
  reflect: ([holder]) => ({ kind: "reflect", holder, names: true }),
  reflectMixins: ([holder]) => ({ kind: "reflect", holder, names: false }),
  mixinAt: ([holder, index]) => ({ kind: "mixinAt", holder, index }),
  // `__reentrant(__name(...))`, for a function of the runtime that lets the host call back.
  reentrant: ([node]) => {
    if (node.kind !== "runtime") throw new Error("__reentrant needs a call of the runtime that gives a value");
    return { ...node, reenters: true };
  },
  rethrow: () => ({ kind: "rethrow" }),
  listLength: ([list]) => slot(list, "length"),
  listGet: items("get"),
  listSet: items("set"),
  listForget: items("clear"),
  listCapacity: items("capacity"),
  listGrow: items("grow"),
  hasHost: (_, { program }) => constant(program.options.host),
  fallback: ([message], { program }) => (program.options.host ? ABSENT : { kind: "warning", message: text(message) }),
};

const WITHOUT_RESULT = new Set(["setSlot", "writeOwn", "listSet", "listForget", "listGrow", "fallback"]);

/** Undefined for any other call. */
export function lowerIntrinsic(
  scope: Scope,
  { callee, args }: Extract<Expression, { kind: "call" }>,
): Node | undefined {
  const { program, module } = scope;
  const full = callee.kind === "name" ? callee.name.text : "";
  if (!isPrivate(full) || scope.local(full) !== undefined || module.mayHide(full) || program.builtins.has(full))
    return undefined;
  const name = full.slice(2);
  const operands = args.map((argument) => lowerExpression(scope, argument));
  const giving = (node: Node, nothing: boolean): Node => (nothing ? sequence([node, program.unit]) : node);
  const expand = EXPANSIONS[name];
  if (expand !== undefined) return giving(expand(operands, scope), WITHOUT_RESULT.has(name));

  const signature = isPrimitiveName(name)
    ? PRIMITIVES[name]
    : Object.hasOwn(program.options.runtime, name)
      ? program.options.runtime[name]
      : undefined;
  if (signature?.parameters.length !== args.length) {
    throw new Error(
      `${callee.span.file.path} calls '${full}' with ${args.length} arguments, but there is no such intrinsic`,
    );
  }
  return giving(
    isPrimitiveName(name) ? primitive(name, ...operands) : { kind: "runtime", name, args: operands },
    signature.result === "void",
  );
}
