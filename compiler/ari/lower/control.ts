/** Blocks and branches. */
import {
  ABSENT,
  assign,
  block,
  both,
  choose,
  constant,
  hold,
  is,
  leave,
  read,
  sequence,
  TRUE,
  using,
  variable,
  when,
} from "../../ir/build.js";
import type { Label, Node } from "../../ir/core.js";
import type { Block, Case, Expression, Of } from "../ast.js";
import type { Scope } from "../resolve/model.js";
import type { RoutineContext } from "./context.js";
import { lowerCondition, lowerExpression } from "./expressions.js";
import { enterScope } from "./names.js";

export function lowerStatements(context: RoutineContext, body: Block, used: boolean): Node {
  if (body.length === 0) return context.support.nil;
  return sequence(body.map((statement, at) => lowerExpression(context, statement, used && at === body.length - 1)));
}

/** A block with a scope of its own. `declarations` bind its loop variables. */
export function lowerScoped(
  context: RoutineContext,
  body: Block | undefined,
  used: boolean,
  declarations: readonly Node[] = [],
): Node {
  if (body === undefined) return used ? context.support.nil : ABSENT;
  const entry = enterScope(context, context.resolution.scopes.get(body) as Scope);
  // An unused value is dropped here, before the analysis would merge it with that of another branch.
  return sequence([...entry, ...declarations, lowerStatements(context, body, used), ...(used ? [] : [ABSENT])]);
}

/** A statement of a file or module, which is all that a `return` outside a function ends. */
export function lowerTopLevel(context: RoutineContext, statement: Expression, used: boolean): Node {
  const result = variable("result");
  const label: Label = { name: "statement" };
  const keep = (value: Node): Node => (used ? assign(result, value) : value);
  let returns = false;
  context.exits.push({
    used,
    leave(value) {
      returns = true;
      return sequence([keep(value), leave(label)]);
    },
  });
  const body = lowerExpression(context, statement, used);
  context.exits.pop();
  return returns ? sequence([{ kind: "block", label, body: keep(body) }, used ? read(result) : ABSENT]) : body;
}

export function lowerIf(context: RoutineContext, { test, then, otherwise }: Of<"if">, used: boolean): Node {
  return choose(lowerCondition(context, test), lowerScoped(context, then, used), lowerScoped(context, otherwise, used));
}

/** The result is flat, however many cases and values there are. */
export function lowerSwitch(context: RoutineContext, node: Of<"switch">, used: boolean): Node {
  const result = variable("result");
  const run = (body: Block | undefined): Node =>
    used ? assign(result, lowerScoped(context, body, true)) : lowerScoped(context, body, false);
  return using(node.subject === undefined ? TRUE : lowerExpression(context, node.subject), (subject) => {
    const choice = block("done", (done) => {
      const cases = node.cases.map((arm) =>
        block("mismatch", (mismatch) =>
          sequence([testCase(context, node, subject, arm, mismatch), run(arm.body), leave(done)]),
        ),
      );
      return sequence([...cases, run(node.otherwise)]);
    });
    return sequence([choice, used ? read(result) : ABSENT]);
  });
}

/** Each value can match the whole subject, and together they can be a pattern for the elements of an Array. */
function testCase(
  context: RoutineContext,
  { span }: Of<"switch">,
  subject: Node,
  { values }: Case,
  mismatch: Label,
): Node {
  return block("match", (match) => {
    const fits = variable("fits");
    const count = constant(BigInt(values.length));
    const steps = [assign(fits, is(subject, "list"))];
    values.forEach((expression, at) => {
      const value = hold(steps, lowerExpression(context, expression));
      steps.push(when(context.call("matches", [subject, value], span), leave(match)));
      steps.push(assign(fits, both(read(fits), context.call("fitsAt", [subject, value, constant(BigInt(at)), count]))));
    });
    return sequence([...steps, choose(read(fits), ABSENT, leave(mismatch))]);
  });
}
