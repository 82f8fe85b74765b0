import { call, choose, constant, is, sequence, using } from "../../ir/build.js";
import type { Node } from "../../ir/core.js";
import { asCall, type Block, type Expression, type Of } from "../ast.js";
import { runtimeFunction } from "../library.js";
import type { Binding, Resolution } from "../resolve/model.js";
import type { RoutineContext } from "./context.js";
import { lowerExpression } from "./expressions.js";
import { scopeOf, staticValue } from "./functions.js";
import { lowerMember } from "./modules.js";

export function lowerCall(context: RoutineContext, { callee, args, span }: Of<"call">, used: boolean): Node {
  const values = args.map((argument) => lowerExpression(context, argument));
  const site = context.site(span);
  const runtime = runtimeFunction(callee);
  switch (runtime?.kind) {
    case "private":
      return context.call(runtime.name, values);
    case "member": {
      const [module, name] = [runtime.module, runtime.name].map((text) => ({ text, span }));
      return call(lowerMember(context, { kind: "member", span, module, name }), values, site);
    }
    case "support":
      if (runtime.optional !== true || values.length === 1) return context.call(runtime.name, values, span);
      return using(values.at(0) ?? constant(""), (first) =>
        sequence([...values.slice(1), context.call(runtime.name, [first], span)]),
      );
    case undefined: {
      const value = lowerExpression(context, callee);
      const quiet = used ? undefined : withoutResult(context, callee);
      if (quiet !== undefined) return sequence([value, call(quiet, values, site)]);
      const checked = (held: Node): Node =>
        choose(is(held, "function"), held, context.call("notCallable", [held], span));
      return call(using(value, checked), values, site);
    }
  }
}

/** A function that ends in a loop would collect an Array for nothing, so a call that ignores it gets a variant. */
function withoutResult({ program, resolution }: RoutineContext, callee: Expression): Node | undefined {
  const known = knownFunction(resolution, callee);
  if (known === undefined || known.result !== undefined || scopeOf(program, known).routine.captures.size > 0) {
    return undefined;
  }
  return endsInLoop(resolution, known) ? constant(staticValue(program, known, false)) : undefined;
}

function bindingsOf(
  { references, modules }: Resolution,
  node: Expression,
): readonly (Binding | undefined)[] | undefined {
  if (node.kind === "member") return modules.get(node.module.text)?.map(({ members }) => members.get(node.name.text));
  return node.kind === "name" ? references.get(node.name)?.candidates : undefined;
}

/** The function that an expression is sure to give, if it gives anything. */
function knownFunction(resolution: Resolution, callee: Expression): Of<"function"> | undefined {
  const candidates = bindingsOf(resolution, callee);
  const binding = candidates?.length === 1 ? candidates[0] : undefined;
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
    if (callee !== undefined) blocks.add(knownFunction(resolution, callee)?.body);
  }
  return false;
}
