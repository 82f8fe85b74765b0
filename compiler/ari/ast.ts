/** The syntax tree of `.ari`. Everything is an expression, and parentheses leave no trace. */
import type { Span } from "../diagnostics/diagnostic.js";

export interface Name {
  readonly text: string;
  readonly span: Span;
}

export type BinaryOperator =
  "+" | "-" | "*" | "/" | "%" | "**" | "<<" | ">>" | "&" | "|" | ".." | "==" | "!=" | "<" | "<=" | ">" | ">=";
export type LogicalOperator = "&&" | "||";
export type PrefixOperator = "-" | "!" | "~";

/** An operator and its right side. Runs of operators are kept flat, so that their length needs no limit. */
export interface Link<Operator> {
  readonly operator: Operator;
  readonly span: Span;
  readonly operand: Expression;
}

export type Block = readonly Expression[];

export interface Parameter {
  readonly name: Name;
  readonly hint?: Name;
  readonly fallback?: Expression;
}

export interface Case {
  readonly values: readonly Expression[];
  readonly body: Block;
}

/** `span` is the token that an error in the expression is reported at. */
export type Expression = { readonly span: Span } & Form;

type Form =
  // `text` is the literal as written, without quotes or underscores.
  | { readonly kind: "literal"; readonly value: bigint | number | string | boolean; readonly text: string }
  | { readonly kind: "nil" }
  | { readonly kind: "placeholder" }
  | { readonly kind: "atom"; readonly name: string }
  | { readonly kind: "name"; readonly name: Name }
  | { readonly kind: "array"; readonly items: readonly Expression[] }
  | { readonly kind: "dictionary"; readonly entries: readonly (readonly [Expression, Expression])[] }
  | { readonly kind: "declare"; readonly keyword: "let" | "var"; readonly name: Name; readonly value: Expression }
  // `t += e` arrives as `t = t + e`.
  | { readonly kind: "assign"; readonly name: Name; readonly index?: Expression; readonly value: Expression }
  | { readonly kind: "prefix"; readonly operator: PrefixOperator; readonly operand: Expression }
  // Groups to the left.
  | { readonly kind: "binary"; readonly first: Expression; readonly rest: readonly Link<BinaryOperator>[] }
  // Groups to the right.
  | { readonly kind: "logical"; readonly first: Expression; readonly rest: readonly Link<LogicalOperator>[] }
  | { readonly kind: "is" | "as"; readonly value: Expression; readonly type: Name }
  | { readonly kind: "call"; readonly callee: Expression; readonly args: readonly Expression[] }
  | { readonly kind: "pipe"; readonly value: Expression; readonly target: Expression }
  // `a[]` arrives as `a[_]`.
  | { readonly kind: "index"; readonly target: Expression; readonly index: Expression }
  | { readonly kind: "member"; readonly module: Name; readonly name: Name }
  // Also `?:`.
  | { readonly kind: "if"; readonly test: Expression; readonly then: Block; readonly otherwise?: Block }
  | {
      readonly kind: "switch";
      readonly subject?: Expression;
      readonly cases: readonly Case[];
      readonly otherwise?: Block;
    }
  | { readonly kind: "for"; readonly variables: readonly Name[]; readonly subject?: Expression; readonly body: Block }
  | {
      readonly kind: "function";
      readonly parameters: readonly Parameter[];
      /** Whether the last parameter collects the remaining arguments. */
      readonly variadic: boolean;
      readonly result?: Name;
      readonly body: Block;
    }
  | { readonly kind: "module"; readonly name: Name; readonly body: Block }
  | { readonly kind: "import"; readonly path: string }
  | { readonly kind: "return"; readonly value?: Expression }
  | { readonly kind: "break" | "continue" };

export type Of<Kind extends Expression["kind"]> = Expression & { readonly kind: Kind };

/** The call that an expression makes: `a |> f(b)` is `f(a, b)`. */
export function asCall(expression: Expression): Of<"call"> | undefined {
  if (expression.kind === "call") return expression;
  if (expression.kind !== "pipe" || expression.target.kind !== "call") return undefined;
  return { ...expression.target, args: [expression.value, ...expression.target.args] };
}
