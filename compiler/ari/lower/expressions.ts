import { choose, constant, is, leave, not, using } from "../../ir/build.js";
import type { Node } from "../../ir/core.js";
import { BOOL_KINDS } from "../../ir/kinds.js";
import { asCall, type Expression, type Of } from "../ast.js";
import { lowerCall } from "./calls.js";
import { lowerArray, lowerDictionary } from "./collections.js";
import type { RoutineContext } from "./context.js";
import { lowerIf, lowerSwitch } from "./control.js";
import { lowerFunction } from "./functions.js";
import { lowerFor } from "./loops.js";
import { lowerImport, lowerMember, lowerModule } from "./modules.js";
import { lowerAssignment, lowerDeclaration, readName } from "./names.js";
import { givesBool, lowerBinary, lowerConversion, lowerLogical, lowerTypeTest } from "./operators.js";

/** Without `used`, the node may give any value. */
export function lowerExpression(context: RoutineContext, expression: Expression, used = true): Node {
  const { support, program, loops, exits } = context;
  const lower = (part: Expression): Node => lowerExpression(context, part);
  switch (expression.kind) {
    case "literal":
      return constant(expression.value);
    case "nil":
      return support.nil;
    case "placeholder":
      return support.placeholder;
    case "atom":
      return program.readAtom(expression.name);
    case "name":
      return readName(context, expression.name);
    case "array":
      return lowerArray(context, expression.items, expression.span);
    case "dictionary":
      return lowerDictionary(context, expression);
    case "declare":
      return lowerDeclaration(context, expression);
    case "assign":
      return lowerAssignment(context, expression);
    case "prefix":
      return lowerPrefix(context, expression);
    case "binary":
      return lowerBinary(context, expression.first, expression.rest);
    case "logical":
      return lowerLogical(context, expression);
    case "is":
      return lowerTypeTest(context, lower(expression.value), expression.type);
    case "as":
      return lowerConversion(context, lower(expression.value), expression.type, expression.span);
    case "call":
    case "pipe": {
      const call = asCall(expression);
      if (call !== undefined) return lowerCall(context, call, used);
      return context.refuse("the right side of '|>' must be a call", expression.span, "write 'value |> f()'");
    }
    case "index":
      return context.call("item", [lower(expression.target), lower(expression.index)], expression.span);
    case "member":
      return lowerMember(context, expression);
    case "if":
      return lowerIf(context, expression, used);
    case "switch":
      return lowerSwitch(context, expression, used);
    case "for":
      return lowerFor(context, expression, used);
    case "function":
      return lowerFunction(context, expression, true);
    case "module":
      return lowerModule(context, expression);
    case "import":
      return lowerImport(context, expression);
    case "return": {
      const exit = exits[exits.length - 1];
      const { value } = expression;
      return exit.leave(value === undefined ? support.nil : lowerExpression(context, value, exit.used));
    }
    case "break":
      return leave(loops[loops.length - 1].exit);
    case "continue":
      return leave(loops[loops.length - 1].next);
  }
}

export function lowerCondition(context: RoutineContext, expression: Expression): Node {
  const value = lowerExpression(context, expression);
  return givesBool(expression) ? value : using(value, (held) => truthOf(context, held));
}

/** `value` must have been held. */
export function truthOf(context: RoutineContext, value: Node): Node {
  return choose(is(value, ...BOOL_KINDS), value, context.call("__truth", [value]));
}

function lowerPrefix(context: RoutineContext, { operator, operand, span }: Of<"prefix">): Node {
  if (operator === "!") return not(lowerCondition(context, operand));
  const literal = operator === "-" && operand.kind === "literal" ? operand.value : undefined;
  if (typeof literal === "number" || typeof literal === "bigint") return constant(-literal);
  return context.call(operator === "-" ? "__negate" : "complement", [lowerExpression(context, operand)], span);
}
