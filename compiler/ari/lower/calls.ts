import { ABSENT, call, choose, constant, is, sequence, using } from "../../ir/build.js";
import type { Node } from "../../ir/core.js";
import type { Expression, Of } from "../ast.js";
import { runtimeFunction } from "../library.js";
import { loopingFunction } from "../resolve/results.js";
import type { RoutineContext } from "./context.js";
import { lowerExpression } from "./expressions.js";
import { lowerFunction } from "./functions.js";
import { lowerMember } from "./modules.js";
import { load } from "./names.js";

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

/** The variant of the callee that gives no result, if it has one. The callee itself must have been evaluated. */
function withoutResult(context: RoutineContext, callee: Expression): Node | undefined {
  const binding = loopingFunction(context.resolution, callee);
  if (binding === undefined) return undefined;
  if (binding.twin !== undefined) return load(context, binding.twin, () => context.call("notCallable", [ABSENT]));
  return lowerFunction(context, binding.value as Of<"function">, false);
}
