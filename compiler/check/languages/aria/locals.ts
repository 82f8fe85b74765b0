/** Warnings about locals: those that are never read, and assignments that a closure's copy keeps from being seen. */
import type { Binder, Block, Expression, Member, Name, Routine, Statement } from "../../../aria/ast.js";
import { walk } from "../../../aria/lower/survey.js";
import type { Diagnostic } from "../../../diagnostics/diagnostic.js";

interface Use {
  readonly name: Name;
  /** Grows in the order of evaluation. */
  readonly time: number;
  /** The outermost loop around it that keeps the variable from one round to the next. */
  readonly loop: object | undefined;
}

interface Local {
  readonly name: Name;
  readonly role: "val" | "copy" | "other";
  /** How many loops were around its declaration. */
  readonly depth: number;
  readonly reads: Use[];
  readonly writes: Use[];
  readonly copies: Local[];
}

interface Frame {
  readonly blocks: Map<string, Local>[];
  readonly loops: object[];
  readonly enclosing: Frame | undefined;
}

export function reviewLocals(body: Block): Diagnostic[] {
  const finder = new Finder();
  finder.block(body);
  return finder.locals.flatMap(judge);
}

function isRead({ reads, copies }: Local): boolean {
  // Each copy counts as one read.
  return reads.length > copies.length || copies.some(isRead);
}

function judge(local: Local): Diagnostic[] {
  const { name, role, reads, writes, copies } = local;
  if (role === "val" && copies.length === 0 && !isRead(local) && !name.text.startsWith("_")) {
    const message = `'${name.text}' is never ${writes.length > 0 ? "read" : "used"}`;
    return [{ severity: "warning", message, span: name.span, hint: "remove it, or start its name with '_'" }];
  }
  if (role !== "copy" && copies.length === 0) return [];
  const hint =
    role === "copy"
      ? "each call of a closure works on a copy of its own; keep a value that is shared in a Box"
      : "a closure copies the variable when it is made; keep a value that is shared in a Box";
  return writes
    .filter(
      (write) => !reads.some(({ time, loop }) => time > write.time || (loop !== undefined && loop === write.loop)),
    )
    .map((write) => ({
      severity: "warning",
      message: `nothing sees this assignment to '${name.text}'`,
      span: write.name.span,
      hint,
    }));
}

/** Follows the scopes of lowering. Outside functions there is no frame, because there are no locals. */
class Finder {
  readonly locals: Local[] = [];
  private frame: Frame | undefined;
  private clock = 0;

  block(body: Block = [], declare?: () => void): void {
    this.frame?.blocks.push(new Map());
    declare?.();
    for (const statement of body) this.statement(statement);
    this.frame?.blocks.pop();
  }

  private add(names: Map<string, Local>, name: Name, role: Local["role"], depth: number): Local {
    const local: Local = { name, role, depth, reads: [], writes: [], copies: [] };
    names.set(name.text, local);
    this.locals.push(local);
    return local;
  }

  private declare({ name, annotation }: Binder, role: Local["role"] = "other"): void {
    this.expressions(annotation);
    const { frame } = this;
    if (frame !== undefined) this.add(frame.blocks[frame.blocks.length - 1], name, role, frame.loops.length);
  }

  private use(frame: Frame | undefined, name: Name, access: "reads" | "writes"): Local | undefined {
    if (frame === undefined) return undefined;
    let local = frame.blocks.findLast((names) => names.has(name.text))?.get(name.text);
    if (local === undefined) {
      const original = this.use(frame.enclosing, name, "reads");
      if (original === undefined) return undefined;
      original.copies.push((local = this.add(frame.blocks[0], name, "copy", 0)));
    }
    local[access].push({ name, time: this.clock++, loop: frame.loops.at(local.depth) });
    return local;
  }

  private routine({ parameters, body }: Routine, enclosing: Frame | undefined): void {
    const outer = this.frame;
    this.frame = { blocks: [new Map<string, Local>()], loops: [], enclosing };
    this.block(body, () => {
      for (const parameter of parameters) {
        this.expressions(parameter.fallback);
        this.declare(parameter);
      }
    });
    this.frame = outer;
  }

  private expressions(...expressions: (Expression | undefined)[]): void {
    walk(expressions, false, (part) => {
      if (part.kind === "name") this.use(this.frame, part.name, "reads");
      if (part.kind === "lambda") this.routine(part.routine, this.frame);
    });
  }

  private loop(round: () => void): void {
    this.frame?.loops.push({});
    round();
    this.frame?.loops.pop();
  }

  private members(members: readonly Member[]): void {
    for (const member of members) {
      if ("routine" in member) this.routine(member.routine, undefined);
      else if ("members" in member) this.members(member.members);
      else if (member.kind === "values") this.expressions(...member.declarations.map(({ value }) => value));
      else this.expressions(member.kind === "include" ? member.mixin : member.payload);
    }
  }

  private statement(statement: Statement): void {
    switch (statement.kind) {
      case "expression":
      case "return":
      case "throw":
        return this.expressions(statement.value);
      case "assert":
        return this.expressions(statement.test);
      case "val":
        for (const declaration of statement.declarations) {
          this.expressions(declaration.value);
          this.declare(declaration, "val");
        }
        return;
      case "assign":
      case "update": {
        const places = statement.kind === "assign" ? statement.places : [statement.place];
        this.expressions(...(statement.kind === "assign" ? statement.values : [statement.value]));
        for (const place of places) {
          if (place.kind === "name") this.use(this.frame, place.name, "writes");
          else this.expressions(place);
        }
        return;
      }
      case "if":
        for (const { test, body } of statement.branches) this.block(body, () => this.expressions(test));
        return this.block(statement.otherwise);
      case "while":
        return this.loop(() => {
          this.block(statement.body, () => this.expressions(statement.test));
          this.block(statement.otherwise);
        });
      case "for":
        this.expressions(statement.source);
        return this.loop(() => {
          this.block(statement.body, () => this.declare(statement));
          this.block(statement.otherwise);
        });
      case "match":
        this.expressions(statement.subject);
        for (const { tests, body } of statement.arms) {
          this.block(body, () => {
            for (const test of tests) {
              if (test.kind === "compare") this.expressions(test.operand);
              else if (test.binder !== undefined) this.declare(test.binder);
            }
          });
        }
        return this.block(statement.otherwise);
      case "try":
        this.block(statement.body);
        return this.block(statement.handler, () => this.declare(statement));
      case "guard":
        this.expressions(statement.value);
        return this.block(statement.body, () => this.declare(statement));
      case "block":
        return this.block(statement.body);
      case "func":
        return this.routine(statement.routine, this.frame);
      case "struct":
      case "enum":
      case "mixin":
        this.members(statement.members);
        return this.declare(statement);
      case "extension":
        return this.members(statement.members);
      case "import":
      case "break":
      case "continue":
        return;
    }
  }
}
