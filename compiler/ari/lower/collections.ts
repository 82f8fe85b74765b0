/** Array and dictionary literals. */
import type { Span } from "../../diagnostics/diagnostic.js";
import { ABSENT, call, constant, give, newFunction, sequence, using } from "../../ir/build.js";
import type { Node } from "../../ir/core.js";
import type { Expression, Of } from "../ast.js";
import type { RoutineContext } from "./context.js";
import { lowerExpression } from "./expressions.js";

/** A longer array that is not all literals is filled item by item, so that its items are not all live at once. */
const LONGEST_ARRAY = 32;

export function lowerArray(context: RoutineContext, expressions: readonly Expression[], span?: Span): Node {
  const items = expressions.map((item) => lowerExpression(context, item));
  const site = context.site(span);
  const direct = items.length <= LONGEST_ARRAY || items.every(({ kind }) => kind === "constant");
  if (direct) return { kind: "list", items, site };
  return using({ kind: "list", items: [], site }, (list) =>
    sequence([...items.map((item) => context.call("__push", [list, item])), list]),
  );
}

function constantKeyText(key: Expression): string | undefined {
  if (key.kind === "atom") return `:${key.name}`;
  return key.kind === "literal" && typeof key.value !== "number" ? String(key.value) : undefined;
}

export function lowerDictionary(context: RoutineContext, { entries, span }: Of<"dictionary">): Node {
  const [keys, values] = [entries.map(([key]) => key), entries.map(([, value]) => value)];
  const texts = new Set(keys.map(constantKeyText));
  if (entries.length === 0 || texts.size < entries.length || texts.has(undefined)) {
    const pairs = entries.map((entry) => entry.map((part) => lowerExpression(context, part)));
    return using(context.call("emptyDictionary", [], span), (made) =>
      sequence([...pairs.map((pair) => context.call("store", [made, ...pair])), made]),
    );
  }
  return context.call("dictionaryOfShape", [shapeOf(context, keys), lowerArray(context, values, span)], span);
}

/** The dictionaries of all literals with the same constant keys start out sharing them, like the objects of a class. */
function shapeOf(context: RoutineContext, keys: readonly Expression[]): Node {
  const { program } = context;
  const signature = keys.map((key) => [key.kind === "literal" ? typeof key.value : key.kind, constantKeyText(key)]);
  const global = program.global(JSON.stringify(signature), "<shape>");
  const make = program.generate(global, () => {
    const value = context.call("newShape", [lowerArray(context, keys)]);
    const code = newFunction({ name: "<shape>", parameters: [] });
    code.body = sequence([{ kind: "writeGlobal", global, value }, give(ABSENT)]);
    return code;
  });
  const made: Node = { kind: "readGlobal", global, otherwise: context.call("__unexpectedType", []) };
  return { kind: "readGlobal", global, otherwise: sequence([call(constant(make), []), made]) };
}
