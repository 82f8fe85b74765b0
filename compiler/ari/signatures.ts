/** Reads the types of the exports from the analysis, converted as `lib/ari/support/bridge.aria` converts values. */
import { rootsOf, type TypedProgram } from "../analysis/analysis.js";
import { ensure } from "../analysis/instance.js";
import type { Atom, Type } from "../ir/atoms.js";
import { callees } from "../ir/call-graph.js";
import type { CoreFunction } from "../ir/core.js";
import { ITEMS } from "../ir/types.js";
import type { ModuleSignature, Shape, Signature, Union } from "../signatures.js";
import type { Name, Of } from "./ast.js";
import type { Exported } from "./exports.js";

const ANY: Union = [{ kind: "any" }];
/** What is nested more deeply than this is "any". */
const DEEPEST_SHAPE = 3;

const HINTED: ReadonlyMap<string | undefined, Shape> = new Map<string, Shape>([
  ["Int", { kind: "int" }],
  ["Float", { kind: "float" }],
  ["Bool", { kind: "bool" }],
  ["String", { kind: "string" }],
  ["Atom", { kind: "string" }],
  ["Nil", { kind: "unit" }],
  ["Array", { kind: "list", items: ANY }],
]);

const hinted = (hint: Name | undefined): Union => [HINTED.get(hint?.text) ?? ANY[0]];
const attributeOf = (type: Type, name: string): Type =>
  type.flatMap(({ root }) => root.attributes.get(name)?.type ?? []);
const itemsOf = (lists: Type): Type => lists.flatMap(({ root }) => root.slots.get(ITEMS)?.type ?? []);

/** `codes` has the code of each function literal that was lowered. */
export function describeExports(
  functions: readonly Exported[],
  codes: ReadonlyMap<Of<"function">, CoreFunction>,
  typed: TypedProgram,
): ModuleSignature {
  const nodes = new Map<CoreFunction | undefined, Of<"function">>([...codes].map(([node, code]) => [code, node]));
  const results = new Map<CoreFunction | undefined, Atom[]>();
  const procedures = new Set(rootsOf(typed));
  for (const procedure of procedures) {
    ensure(results, procedure.code, () => []).push(...procedure.result);
    for (const callee of callees(procedure)) procedures.add(callee);
  }

  function signature(node: Of<"function">, depth: number): Signature {
    const { variadic } = node;
    const required = node.parameters.findLastIndex(({ fallback }) => fallback === undefined) + 1;
    const parameters = node.parameters.map(({ name, hint }, at) => ({
      name: name.text,
      type: hinted(hint),
      optional: at >= required,
    }));
    const result = typed.types.open ? hinted(node.result) : union(results.get(codes.get(node)) ?? [], depth);
    return { parameters, variadic, result };
  }

  function union(type: Type, depth: number): Union {
    const atoms = new Set(type.filter(({ kind }) => kind !== "absent").map(({ root }) => root));
    // Only what came from JavaScript can be one of its functions, and that can be anything.
    const isFromHost = [...atoms].some(({ kind, family }) => kind === "function" && !nodes.has(family.code));
    return depth > DEEPEST_SHAPE || isFromHost ? ANY : [...atoms].map((atom) => shape(atom, depth + 1));
  }

  function shape(atom: Atom, depth: number): Shape {
    const { kind, family } = atom;
    if (kind === "int" || kind === "float" || kind === "string") return { kind };
    if (kind === "false" || kind === "true") return { kind: "bool" };
    if (kind === "list") return { kind, items: union(itemsOf([atom]), depth) };
    if (kind === "function") return { kind, signature: signature(nodes.get(family.code) as Of<"function">, depth) };
    if (kind !== "object") return { kind: "unit" };
    if (family.name === "Atom") return { kind: "string" };
    const keys = union(itemsOf(attributeOf([atom], "keys")), depth);
    return { kind: "map", keys, values: union(itemsOf(attributeOf([atom], "values")), depth) };
  }

  const described = functions.map(({ binding, node }) => ({
    name: binding.name.text,
    signature: binding.reassigned ? undefined : signature(node, 0),
  }));
  return { functions: described, types: [] };
}
