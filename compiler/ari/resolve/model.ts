/**
 * What resolution finds out.
 *
 * The language resolves a name when its use runs, to the innermost scope that has declared it by then. But a scope
 * runs its declarations at most once and in a fixed order, so nearly every use can be settled now. Resolution walks
 * the program in that order, and gives each declaration and use a *time*. For a use, a declaration in a scope around
 * it has then
 *
 * | the declaration              | use in the same function | use in a nested function |
 * | ---------------------------- | ------------------------ | ------------------------ |
 * | is earlier and `certain`     | surely run               | surely run               |
 * | is earlier and `conditional` | perhaps run              | perhaps run              |
 * | is later                     | not run                  | perhaps run              |
 *
 * A use's candidates are the declarations that have perhaps run, up to the first that surely has. Only the former need
 * a test at run time.
 */
import type { Block, Expression, Name, Of } from "../ast.js";
import type { Source } from "../sources.js";

/** Code with variables of its own: a function, the body of a module, or the main program. */
export interface Routine {
  /** The routine whose variables it can see. */
  readonly parent: Routine | undefined;
  readonly library: boolean;
  /** The bindings of the routines around it that it needs, or that a function inside it does. */
  readonly captures: Set<Binding>;
}

export interface Scope {
  readonly parent: Scope | undefined;
  readonly routine: Routine;
  /** Whether there is just one of it in a run: the outermost scope of the program or of a module. */
  readonly global: boolean;
  /** Each declaration has a binding of its own. At most one of those for a name can succeed. */
  readonly bindings: Map<string, Binding[]>;
}

export interface Binding {
  readonly name: Name;
  readonly scope: Scope;
  readonly immutable: boolean;
  /** Undefined for a parameter or a loop variable. */
  readonly value: Expression | undefined;
  readonly time: number;
  /** Whether the declaration runs before all that follows it. One in a default value can run at `any time`. */
  readonly certainty: "certain" | "conditional" | "any time";
  /** Whether a function uses it that is not the one it belongs to. */
  captured: boolean;
  /** Whether some use has to test that it has been declared. */
  tested: boolean;
  /** Whether it can be given another value. */
  reassigned: boolean;
  reassignedInLoop: boolean;
  /** For a closure that ends in a loop, a hidden binding for its variant without a result. See `results.ts`. */
  twin?: Binding;
  /** In a session: it stands for a declaration that a later input may bring, and none has yet. */
  presumed?: boolean;
}

export interface Reference {
  readonly scope: Scope;
  /** Innermost first. */
  readonly candidates: readonly Binding[];
  /** Whether the last candidate is sure to have been declared. */
  readonly sure: boolean;
}

/** The time of something that is sure to run exactly once, or else undefined. */
export type Moment = number | undefined;

export interface Module {
  readonly declaration: Of<"module">;
  readonly scope: Scope;
  readonly members: ReadonlyMap<string, Binding>;
  /** Whether evaluating the members can neither fail nor be noticed, so that they are simply constants. */
  readonly inert: boolean;
  readonly registered: Moment;
}

export interface ImportedFile {
  readonly source: Source;
  /** Whether any import of it makes use of its value. */
  valueUsed: boolean;
  /** How many imports may be the first to run. */
  copies: number;
}

export interface ImportSite {
  readonly file: ImportedFile;
  /** The file's statements, resolved in the importer's scope. Missing if the file is sure to have been started. */
  readonly body?: Block;
  /** Whether this import is sure to be the file's first. */
  readonly first: boolean;
  readonly started: Moment;
  readonly finished: Moment;
}

export interface Resolution {
  readonly main: Block;
  readonly root: Scope;
  /** Later than all that has a time. */
  readonly end: number;
  /** For each use of a name, and for the name in each `let` and `var`, which must not be visible yet. */
  readonly references: ReadonlyMap<Name, Reference>;
  readonly bindings: ReadonlyMap<Name, Binding>;
  /** The scope of each branch, loop body and function body. */
  readonly scopes: ReadonlyMap<Block, Scope>;
  readonly functions: readonly Of<"function">[];
  /** All declarations of each name. */
  readonly modules: ReadonlyMap<string, readonly Module[]>;
  readonly imports: ReadonlyMap<Expression, ImportSite>;
  readonly atoms: ReadonlySet<string>;
}

/** Whether assigning to a subscript of the name may have to give it a new String. The type lock rules most out. */
export function mayHoldString({ value }: Binding): boolean {
  if (value?.kind === "binary") return value.rest[value.rest.length - 1].operator !== "..";
  return value?.kind !== "array" && value?.kind !== "dictionary" && value?.kind !== "for";
}

export function isWritten({ presumed }: Binding): boolean {
  return presumed !== true;
}

export function visibleNames(innermost: Scope): string[] {
  const names: string[] = [];
  for (let scope: Scope | undefined = innermost; scope !== undefined; scope = scope.parent) {
    for (const [name, bindings] of scope.bindings) if (bindings.some(isWritten)) names.push(name);
  }
  return names;
}

export function isLet(statement: Expression): statement is Of<"declare"> {
  return statement.kind === "declare" && statement.keyword === "let";
}
