/**
 * A function that ends in a `for` gives an Array, which most callers ignore. So a call that is sure to reach such a
 * function, and ignores its result, runs a variant of it that collects nothing.
 *
 * The variant of a function that captures nothing is a constant. That of a closure is made along with the closure, and
 * kept in a hidden twin of its binding.
 */
import { asCall, type Block, type Expression, type Of } from "../ast.js";
import { capture } from "./link.js";
import type { Binding, Resolution, Routine } from "./model.js";

/** The binding of the function that a callee is sure to be, if that function has a variant without a result. */
export function loopingFunction(resolution: Resolution, callee: Expression): Binding | undefined {
  const binding = soleBinding(resolution, callee);
  const node = functionIn(binding);
  // A hint has to see the result.
  return node !== undefined && node.result === undefined && endsInLoop(resolution, node) ? binding : undefined;
}

export function provideTwin(resolution: Resolution, callee: Expression, caller: Routine): void {
  const binding = loopingFunction(resolution, callee);
  const node = functionIn(binding);
  if (binding === undefined || node === undefined) return;
  if (resolution.scopes.get(node.body)?.routine.captures.size === 0) return;
  binding.twin ??= { ...binding };
  capture(binding.twin, caller);
}

function soleBinding({ references, modules }: Resolution, node: Expression): Binding | undefined {
  let candidates: readonly (Binding | undefined)[] | undefined;
  if (node.kind === "name") candidates = references.get(node.name)?.candidates;
  if (node.kind === "member")
    candidates = modules.get(node.module.text)?.map(({ members }) => members.get(node.name.text));
  return candidates?.length === 1 ? candidates[0] : undefined;
}

/** The function that a binding holds for good. */
function functionIn(binding: Binding | undefined): Of<"function"> | undefined {
  return binding?.reassigned === false && binding.value?.kind === "function" ? binding.value : undefined;
}

/** Whether the result can be that of a `for`, also by way of calls. */
function endsInLoop(resolution: Resolution, node: Of<"function">): boolean {
  const blocks = new Set<Block | undefined>([node.body]);
  for (const body of blocks) {
    const statement = body?.at(-1);
    const last = statement?.kind === "return" ? statement.value : statement;
    if (last?.kind === "for") return true;
    if (last?.kind === "if") blocks.add(last.then).add(last.otherwise);
    if (last?.kind === "switch") for (const arm of [...last.cases, { body: last.otherwise }]) blocks.add(arm.body);
    const callee = last && asCall(last)?.callee;
    if (callee !== undefined) blocks.add(functionIn(soleBinding(resolution, callee))?.body);
  }
  return false;
}
