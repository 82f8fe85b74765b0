/** The syntax tree of Aria. Every `span` covers its whole node; other spans are the places that errors point at. */
import type { SourceFile, Span } from "../diagnostics/diagnostic.js";

export interface Name {
  readonly text: string;
  readonly span: Span;
}

export type ArithmeticOperator = "+" | "-" | "*" | "/" | "%" | "<<" | ">>";
export type ComparisonOperator = "==" | "!=" | "<" | "<=" | ">" | ">=" | "isa";
export type BinaryOperator = ArithmeticOperator | ComparisonOperator | "&" | "|" | "^" | "&&" | "||";
export type OverloadableOperator = Exclude<BinaryOperator, "!=" | "isa" | "&&" | "||"> | "u-" | "()" | "[]" | "[]=";

export type Expression = { readonly span: Span } & (
  | { readonly kind: "int"; readonly value: bigint }
  | { readonly kind: "float"; readonly value: number }
  | { readonly kind: "string"; readonly value: string }
  | { readonly kind: "name"; readonly name: Name }
  | { readonly kind: "group"; readonly inner: Expression }
  | { readonly kind: "list"; readonly items: readonly Expression[] }
  | { readonly kind: "lambda"; readonly routine: Routine }
  | { readonly kind: "prefix"; readonly operator: "-" | "!"; readonly operand: Expression }
  // A whole run of operators of one level, grouped to the left. It is flat so that a long sum needs no deep recursion.
  | { readonly kind: "binary"; readonly first: Expression; readonly rest: readonly Operation[] }
  | {
      readonly kind: "conditional";
      readonly test: Expression;
      readonly then: Expression;
      readonly otherwise: Expression;
    }
  | { readonly kind: "fallback"; readonly value: Expression; readonly otherwise: Expression }
  | { readonly kind: "attribute"; readonly target: Expression; readonly name: Name }
  // `at` runs from `(` to `)`.
  | { readonly kind: "call"; readonly callee: Expression; readonly args: readonly Expression[]; readonly at: Span }
  // `at` covers the indices, or the brackets if there are none.
  | { readonly kind: "index"; readonly target: Expression; readonly indices: readonly Expression[]; readonly at: Span }
  | { readonly kind: "case"; readonly target: Expression; readonly name: Name; readonly payload?: Expression }
  | { readonly kind: "writes"; readonly target: Expression; readonly writes: readonly Write[] }
  // `x?` and `x!`. `at` is the mark.
  | { readonly kind: "propagate" | "force"; readonly target: Expression; readonly at: Span }
  | { readonly kind: "sigil"; readonly target: Expression; readonly name: Name }
);

export interface Operation {
  readonly operator: BinaryOperator;
  readonly operand: Expression;
}

/** One item of a write list. The parser expands `.name` to `.name = name`. */
export type Write =
  | { readonly kind: "attribute"; readonly name: Name; readonly value: Expression; readonly shorthand: boolean }
  | { readonly kind: "index"; readonly indices: readonly Expression[]; readonly value: Expression; readonly at: Span };

/** What an assignment can write to. */
export type Place = Extract<Expression, { kind: "name" | "attribute" | "index" }>;

export interface Binder {
  readonly name: Name;
  readonly annotation?: Expression;
}

export interface Parameter extends Binder {
  readonly fallback?: Expression;
}

export interface Declaration extends Binder {
  readonly value: Expression;
}

export interface Routine {
  readonly parameters: readonly Parameter[];
  readonly variadic: boolean;
  /** The parser turns `= e;` and `=> e` into a block that returns `e`, and sets `concise`. */
  readonly body: Block;
  readonly concise: boolean;
  readonly span: Span;
}

export type Block = readonly Statement[];

export interface Branch {
  readonly test: Expression;
  readonly body: Block;
}

export type Test = { readonly span: Span } & (
  | { readonly kind: "case"; readonly name: Name; readonly binder?: Binder }
  | { readonly kind: "compare"; readonly operator: ComparisonOperator; readonly operand: Expression }
);

export interface Arm {
  readonly tests: readonly Test[];
  readonly body: Block;
}

/** The mixins after a `:` appear as leading `include` members. Only an enum has `case` members. */
export interface TypeDeclaration {
  readonly kind: "struct" | "enum" | "mixin";
  readonly name: Name;
  readonly members: readonly Member[];
  readonly span: Span;
}

export type Member =
  | TypeDeclaration
  | ({ readonly span: Span } & (
      | { readonly kind: "method"; readonly name: Name; readonly onType: boolean; readonly routine: Routine }
      | {
          readonly kind: "operator";
          readonly operator: OverloadableOperator;
          readonly reverse: boolean;
          readonly routine: Routine;
        }
      | { readonly kind: "values"; readonly declarations: readonly Declaration[] }
      | { readonly kind: "include"; readonly mixin: Expression }
      | { readonly kind: "case"; readonly name: Name; readonly payload?: Expression }
    ));

export interface Import {
  readonly kind: "import";
  readonly path: readonly Name[];
  /** Empty for a plain `import a.b;`. */
  readonly names: readonly Name[] | "all";
  readonly span: Span;
}

/** Empty statements are left out. Imports, mixins and extensions stand only directly in a module's body. */
export type Statement =
  | TypeDeclaration
  | Import
  | ({ readonly span: Span } & (
      | { readonly kind: "expression"; readonly value: Expression }
      | { readonly kind: "val"; readonly declarations: readonly Declaration[] }
      | { readonly kind: "assign"; readonly places: readonly Place[]; readonly values: readonly Expression[] }
      | {
          readonly kind: "update";
          readonly place: Place;
          readonly operator: ArithmeticOperator;
          readonly value: Expression;
        }
      | { readonly kind: "assert"; readonly test: Expression }
      | { readonly kind: "if"; readonly branches: readonly Branch[]; readonly otherwise?: Block }
      | { readonly kind: "while"; readonly test: Expression; readonly body: Block; readonly otherwise?: Block }
      | {
          readonly kind: "for";
          readonly name: Name;
          readonly source: Expression;
          readonly body: Block;
          readonly otherwise?: Block;
        }
      | {
          readonly kind: "match";
          readonly subject: Expression;
          readonly arms: readonly Arm[];
          readonly otherwise?: Block;
        }
      | { readonly kind: "try"; readonly body: Block; readonly name: Name; readonly handler: Block }
      | { readonly kind: "guard"; readonly name: Name; readonly value: Expression; readonly body: Block }
      | { readonly kind: "block"; readonly body: Block }
      | { readonly kind: "func"; readonly name: Name; readonly routine: Routine }
      | { readonly kind: "extension"; readonly target: Expression; readonly members: readonly Member[] }
      | { readonly kind: "return"; readonly value?: Expression }
      | { readonly kind: "throw"; readonly value: Expression }
      | { readonly kind: "break" | "continue" }
    ));

export type Flag = { readonly span: Span } & (
  { readonly kind: "no_std" } | { readonly kind: "uses_dylib"; readonly library: string }
);

export interface ModuleTree {
  readonly file: SourceFile;
  readonly flags: readonly Flag[];
  readonly body: Block;
}
