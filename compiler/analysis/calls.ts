import type { CoreFunction, Node } from "../ir/core.js";
import type { Value } from "../ir/graph.js";
import type { Frame } from "./frame.js";
import { makeList } from "./heap.js";

/** Calls a known function: checks the number of arguments, and fills the optional parameters and the list of the rest. */
export function callFunction(
  frame: Frame,
  node: Node,
  code: CoreFunction,
  args: readonly Value[],
  closure?: Value,
): Value {
  const { builder, types, hooks } = frame;
  const named = code.required + code.optional;
  if (args.length < code.required || (args.length > named && !code.variadic)) {
    const counts = [args.length < code.required ? code.required : named, args.length];
    return frame.run(
      node,
      hooks.wrongArgumentCount,
      counts.map((count) => types.value(BigInt(count))),
    );
  }
  const parameters = Array.from({ length: named }, (_, at) => args.at(at) ?? builder.absent);
  const rest = args.slice(named);
  if (code.variadic) parameters.push(makeList(frame, frame.model.restAtom(frame, node, code, rest), rest));
  return frame.run(node, code, parameters, closure);
}
