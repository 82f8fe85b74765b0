/** Warnings about statements that no run can reach, whatever its values. */
import type { Block, Expression, Statement } from "../../../aria/ast.js";
import { walk } from "../../../aria/lower/survey.js";
import type { Diagnostic } from "../../../diagnostics/diagnostic.js";

export function reviewReachability(body: Block, isBuiltin: (name: string) => boolean): Diagnostic[] {
  const flow = new Flow(isBuiltin);
  flow.completes(body);
  walk(body, true, (part) => "routine" in part && flow.completes(part.routine.body));
  return flow.warnings;
}

function isLiteral(test: Expression, value: boolean): boolean {
  return test.kind === "group"
    ? isLiteral(test.inner, value)
    : test.kind === "name" && test.name.text === String(value);
}

class Flow {
  readonly warnings: Diagnostic[] = [];
  /** Whether the innermost loop has a `break` that can be reached. */
  private breaks = false;

  constructor(private readonly isBuiltin: (name: string) => boolean) {}

  /** Whether a run can get to the end of the block. */
  completes(body: Block = []): boolean {
    const last = body.findIndex((statement) => !this.passes(statement));
    if (last >= 0) this.skip(body.slice(last + 1), "the statement before it never finishes");
    return last < 0;
  }

  private skip(body: Block | undefined, hint: string): false {
    const span = body?.at(0)?.span;
    if (span !== undefined)
      this.warnings.push({ severity: "warning", message: "this code is unreachable", span, hint });
    return false;
  }

  private loopBreaks(body: Block, otherwise: Block | undefined): boolean {
    const outer = this.breaks;
    this.breaks = false;
    this.completes(body);
    this.completes(otherwise);
    const { breaks } = this;
    this.breaks = outer;
    return breaks;
  }

  private anyCompletes(blocks: readonly (Block | undefined)[]): boolean {
    return blocks.map((body) => this.completes(body)).includes(true);
  }

  private passesIf({ branches, otherwise }: Extract<Statement, { kind: "if" }>): boolean {
    const taken = branches.findIndex(({ test }) => isLiteral(test, true));
    const ends = [...branches.map(({ body }) => body), otherwise].map((body, at) => {
      if (taken >= 0 && at > taken) return this.skip(body, "an earlier condition is always true");
      const isNever = at < branches.length && isLiteral(branches[at].test, false);
      return isNever ? this.skip(body, "its condition is always false") : this.completes(body);
    });
    return ends.includes(true);
  }

  private passes(statement: Statement): boolean {
    switch (statement.kind) {
      case "break":
        this.breaks = true;
        return false;
      case "continue":
      case "return":
      case "throw":
        return false;
      case "assert":
        return !isLiteral(statement.test, false);
      case "expression": {
        const callee = statement.value.kind === "call" ? statement.value.callee : undefined;
        return !(callee?.kind === "name" && callee.name.text === "exit" && this.isBuiltin("exit"));
      }
      case "if":
        return this.passesIf(statement);
      case "while":
        if (isLiteral(statement.test, false)) return !this.skip(statement.body, "its condition is always false");
        return this.loopBreaks(statement.body, statement.otherwise) || !isLiteral(statement.test, true);
      case "for":
        this.loopBreaks(statement.body, statement.otherwise);
        return true;
      case "match":
        return this.anyCompletes([...statement.arms.map(({ body }) => body), statement.otherwise]);
      case "try":
        return this.anyCompletes([statement.body, statement.handler]);
      case "guard":
      case "block":
        return this.completes(statement.body);
      case "val":
      case "assign":
      case "update":
      case "func":
      case "struct":
      case "enum":
      case "mixin":
      case "extension":
      case "import":
        return true;
    }
  }
}
