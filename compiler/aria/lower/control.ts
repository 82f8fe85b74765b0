/** Branches, loops and `match`. */
import {
  ABSENT,
  assign,
  block,
  both,
  choose,
  declare,
  FALSE,
  hold,
  invoke,
  is,
  leave,
  read,
  sequence,
  slot,
  TRUE,
  unless,
  using,
  variable,
  when,
} from "../../ir/build.js";
import type { Label, Node } from "../../ir/core.js";
import type { Block, Expression, Statement, Test } from "../ast.js";
import type { Scope } from "./context.js";
import { isPresent, lowerExpression } from "./expressions.js";
import { declareName, lowerAnnotation, readName } from "./names.js";
import { applyOperator, lowerCondition } from "./operators.js";
import { lowerBlock, lowerStatements } from "./statements.js";

type Of<K extends Statement["kind"]> = Extract<Statement, { kind: K }>;

/** Runs the body of the first alternative whose test holds. The result is flat, however many there are. */
function firstOf(scope: Scope, alternatives: readonly (() => [Node, Block])[], otherwise: Block = []): Node {
  return block("done", (done) => {
    const tried = alternatives.map((alternative) =>
      scope.nested(() => {
        const [test, body] = alternative();
        return choose(test, sequence([lowerStatements(scope, body), leave(done)]), ABSENT);
      }),
    );
    return sequence([...tried, lowerBlock(scope, otherwise)]);
  });
}

export function lowerIf(scope: Scope, { branches, otherwise }: Of<"if">): Node {
  const alternatives = branches.map(({ test, body }) => (): [Node, Block] => [lowerCondition(scope, test), body]);
  return firstOf(scope, alternatives, otherwise);
}

export function lowerMatch(scope: Scope, { subject, arms, otherwise }: Of<"match">): Node {
  return using(lowerExpression(scope, subject), (value) => {
    const alternatives = arms.map(({ tests, body }) => (): [Node, Block] => [
      tests.map((test) => lowerTest(scope, value, test)).reduceRight((rest, test) => both(test, rest)),
      body,
    ]);
    return firstOf(scope, alternatives, otherwise);
  });
}

function lowerTest(scope: Scope, value: Node, test: Test): Node {
  if (test.kind === "compare") return applyOperator(scope, value, test.operator, test.operand, test.span);
  const { name, binder, span } = test;
  const isCase = sequence([
    unless(is(value, "enum"), scope.unexpectedType(span)),
    { kind: "isCase", value, name: name.text },
  ]);
  if (binder === undefined) return isCase;
  const fits = using(slot(value, "payload"), (payload) => {
    const steps: Node[] = [];
    const annotation =
      binder.annotation === undefined ? TRUE : lowerAnnotation(scope, binder.annotation, steps)(payload);
    const bind = sequence([declareName(scope, { name: binder.name }, payload), TRUE]);
    return both(isPresent(payload), both(sequence([...steps, annotation]), bind));
  });
  return both(isCase, fits);
}

function loop(scope: Scope, head: Expression, lowerRound: (exit: Label) => Node): Node {
  return block("exit", (exit) => {
    const body = block("next", (next) => {
      scope.loops.push({ exit, next, cleanUps: scope.cleanUps.length });
      const round = scope.nested(() => lowerRound(exit));
      scope.loops.pop();
      return round;
    });
    return { kind: "loop", body, site: scope.site(head.span) };
  });
}

export function lowerWhile(scope: Scope, { test, body, otherwise }: Of<"while">): Node {
  const first = variable("first");
  const rounds = loop(scope, test, (exit) => {
    const holds = lowerCondition(scope, test);
    if (otherwise === undefined) return choose(holds, lowerBlock(scope, body), leave(exit));
    const started = assign(first, FALSE);
    const finish = sequence([when(read(first), sequence([started, lowerBlock(scope, otherwise)])), leave(exit)]);
    return choose(holds, sequence([started, lowerBlock(scope, body)]), finish);
  });
  return otherwise === undefined ? rounds : sequence([declare(first, TRUE), rounds]);
}

export function lowerFor(scope: Scope, { name, source, body, otherwise }: Of<"for">): Node {
  const { program } = scope;
  const site = scope.site(source.span);
  const steps: Node[] = [];
  const iterator = hold(steps, invoke(lowerExpression(scope, source), "iterator", [], site));
  const empty = variable("empty");
  if (otherwise !== undefined) steps.push(declare(empty, TRUE));
  const rounds = loop(scope, source, (exit) => {
    const round: Node[] = [];
    const result = hold(round, invoke(iterator, "next", [], site));
    const converted = scope.kernel(
      "__asMaybe",
      [result, readName(scope, { text: "Maybe", span: source.span })],
      source.span,
    );
    const step = hold(
      round,
      choose({ kind: "isOneOf", value: result, cases: program.cases("Maybe::Some", "Maybe::None") }, result, converted),
    );
    const finish = otherwise === undefined ? ABSENT : when(read(empty), lowerBlock(scope, otherwise));
    round.push(
      unless({ kind: "isOneOf", value: step, cases: program.cases("Maybe::Some") }, sequence([finish, leave(exit)])),
    );
    if (otherwise !== undefined) round.push(assign(empty, FALSE));
    return sequence([...round, declareName(scope, { name }, slot(step, "payload")), lowerStatements(scope, body)]);
  });
  return sequence([...steps, rounds]);
}
