import {
  ABSENT,
  choose,
  constant,
  give,
  hold,
  is,
  leave,
  read,
  sequence,
  unless,
  using,
  variable,
  when,
} from "../../ir/build.js";
import type { Node } from "../../ir/core.js";
import type { Block, Declaration, Statement } from "../ast.js";
import { assertionText } from "../syntax/assertion-text.js";
import { type Scope, storedName } from "./context.js";
import { lowerFor, lowerIf, lowerMatch, lowerWhile } from "./control.js";
import { lowerExtension, lowerTypeDeclaration } from "./declarations.js";
import { failAssertion, lowerExpression } from "./expressions.js";
import { lowerImport } from "./imports.js";
import { declareGlobal, declareName } from "./names.js";
import { applyOperator, isBoolean, lowerCondition } from "./operators.js";
import { assignTo } from "./places.js";
import { isPrivate } from "./prelude.js";
import { lowerClosure } from "./routines.js";
import { mentions } from "./survey.js";

type Of<K extends Statement["kind"]> = Extract<Statement, { kind: K }>;

export function lowerStatements(scope: Scope, statements: Block): Node {
  return sequence([...statements.map((_, at) => lowerStatement(scope, statements, at)), ABSENT]);
}

export function lowerBlock(scope: Scope, statements: Block): Node {
  return scope.nested(() => lowerStatements(scope, statements));
}

function lowerStatement(scope: Scope, statements: Block, at: number): Node {
  const statement = statements[at];
  switch (statement.kind) {
    case "expression":
      return lowerExpression(scope, statement.value);
    case "val": {
      const { declarations } = statement;
      const initializes =
        declarations.length === 1 && !scope.topLevel ? initializedBy(declarations[0], statements, at + 1) : [];
      return sequence(
        declarations.map((one) => declareName(scope, one, lowerExpression(scope, one.value, initializes))),
      );
    }
    case "assign":
      return lowerAssign(scope, statement);
    case "update": {
      const { place, operator, value, span } = statement;
      return assignTo(scope, place, () => applyOperator(scope, lowerExpression(scope, place), operator, value, span));
    }
    case "assert": {
      const { test, span } = statement;
      const holds = isBoolean(test)
        ? lowerCondition(scope, test)
        : scope.kernel("__isTrue", [lowerExpression(scope, test)]);
      return unless(holds, failAssertion(scope, assertionText(test), span));
    }
    case "if":
      return lowerIf(scope, statement);
    case "while":
      return lowerWhile(scope, statement);
    case "for":
      return lowerFor(scope, statement);
    case "match":
      return lowerMatch(scope, statement);
    case "try":
      return lowerTry(scope, statement);
    case "guard":
      return scope.nested(() => lowerGuard(scope, statement));
    case "block":
      return lowerBlock(scope, statement.body);
    case "func":
      return declareGlobal(
        scope,
        statement.name,
        lowerClosure(scope, statement.routine, statement.name.text, statement.span),
      );
    case "struct":
    case "enum":
    case "mixin":
      return lowerTypeDeclaration(scope, statement, (type) => declareName(scope, statement, type));
    case "extension":
      return lowerExtension(scope, statement);
    case "import":
      return lowerImport(scope, statement);
    case "return":
      return leaveFunction(
        scope,
        statement.value === undefined ? scope.program.unit : lowerExpression(scope, statement.value),
      );
    case "throw":
      return lowerThrow(scope, statement);
    case "break":
    case "continue": {
      const { exit, next, cleanUps } = scope.loops[scope.loops.length - 1];
      return sequence([...scope.cleanUps.slice(cleanUps).reverse(), leave(statement.kind === "break" ? exit : next)]);
    }
  }
}

export function leaveFunction(scope: Scope, result: Node): Node {
  if (scope.topLevel) scope.module.certain = false;
  if (scope.cleanUps.length === 0 && !scope.topLevel) return give(result);
  return using(result, (held) => sequence([...scope.cleanUps.toReversed(), give(scope.topLevel ? ABSENT : held)]));
}

/** The attributes that the statements from `from` on give a new local, before they use it in any other way. */
function initializedBy({ name, annotation }: Declaration, statements: Block, from: number): string[] {
  const attributes: string[] = [];
  for (let at = from; at < statements.length && annotation === undefined; at++) {
    const statement = statements[at];
    if (statement.kind !== "assign" || statement.places.length > 1) break;
    const [place] = statement.places;
    if (place.kind !== "attribute" || place.target.kind !== "name" || place.target.name.text !== name.text) break;
    if (mentions(statement.values[0], name.text)) break;
    attributes.push(storedName(place.name.text));
  }
  return attributes;
}

function lowerAssign(scope: Scope, { places, values }: Of<"assign">): Node {
  if (places.length === 1) return assignTo(scope, places[0], () => lowerExpression(scope, values[0]));
  const steps: Node[] = [];
  const held = values
    .toReversed()
    .map((value) => hold(steps, lowerExpression(scope, value)))
    .reverse();
  return sequence([...steps, ...places.map((place, at) => assignTo(scope, place, () => held[at]))]);
}

function lowerThrow(scope: Scope, { value, span }: Of<"throw">): Node {
  const { program, module } = scope;
  return using(lowerExpression(scope, value), (thrown) => {
    const raise: Node = { kind: "throw", value: thrown, site: scope.site(span) };
    if (!program.wantsBacktraces) return raise;
    return sequence([
      { kind: "writeGlobal", global: program.kernel.variable("__thrownByLibrary"), value: constant(module.library) },
      raise,
    ]);
  });
}

/** In the library, a variable whose name starts with `__` also catches fatal errors, and gets no backtrace. */
function lowerTry(scope: Scope, { body, name, handler }: Of<"try">): Node {
  const attempt = lowerBlock(scope, body);
  const caught = variable(name.text);
  const recovery = scope.nested(() => {
    if (isPrivate(name.text)) return [declareName(scope, { name }, read(caught)), lowerStatements(scope, handler)];
    const traced = scope.program.wantsBacktraces;
    return [
      when(is(read(caught), "fatal"), { kind: "rethrow" }),
      declareName(scope, { name }, traced ? scope.kernel("__withBacktrace", [read(caught)]) : read(caught)),
      lowerStatements(scope, handler),
    ];
  });
  return { kind: "try", body: attempt, variable: caught, handler: sequence(recovery) };
}

function lowerGuard(scope: Scope, { name, value, body }: Of<"guard">): Node {
  const steps: Node[] = [];
  const guarded = hold(steps, lowerExpression(scope, value));
  steps.push(declareName(scope, { name }, guarded));
  const exit = hold(steps, scope.kernel("__readGuardExit", [guarded, constant("guard_exit")], name.span));
  const cleanUp = scope.kernel("__runGuardExit", [exit]);
  scope.cleanUps.push(cleanUp);
  const attempt = lowerStatements(scope, body);
  scope.cleanUps.pop();
  const caught = variable("failure");
  const handler = sequence([choose(is(read(caught), "fatal"), ABSENT, cleanUp), { kind: "rethrow" }]);
  return sequence([...steps, { kind: "try", body: attempt, variable: caught, handler }, cleanUp]);
}
