/**
 * The core IR: the small untyped language that a front end lowers to.
 *
 * Every node is an expression, and operands are evaluated in the order in which they are listed. The IR has no
 * operators, conversions or error messages. A language supplies those as ordinary functions, which its lowering calls
 * or lists in `Hooks`.
 */
import type { Span } from "../diagnostics/diagnostic.js";
import type { Kind } from "./kinds.js";
import type { PrimitiveName } from "./primitives.js";

/** An Int, a Float, a String, a Bool, or null for the absence of a value. */
export type Literal = bigint | number | string | boolean | null;

/** An object that exists exactly once and so needs no allocation, such as a module or a top-level type. */
export interface StaticObject {
  readonly kind: Kind;
  readonly name: string;
  readonly slots: Record<string, Constant>;
  /** For a function, what it runs. */
  readonly code?: CoreFunction;
  /** For a type that the language predefines, the kinds of its values. */
  readonly instances?: readonly Kind[];
  /** True for a holder that is never a value in the program, so that only `Global`s reach its attributes. */
  readonly sealed?: boolean;
}

export type Constant = Literal | StaticObject;

export interface Variable {
  readonly name: string;
  /** Whether more than one node writes it. */
  mutable: boolean;
  /** For a parameter: the function is analysed anew for each constant that it is given here. */
  readonly keepsConstant?: boolean;
}

/** An attribute of a static holder that code names directly. */
export interface Global {
  readonly holder: StaticObject;
  readonly name: string;
  /** Set when a single function that runs once is the only one to touch it. It then lives in this variable. */
  local?: Variable;
}

export interface Label {
  readonly name: string;
}

/**
 * Says that a write is sure to happen, and when.
 *
 * Writes that run exactly once whatever the program does are numbered from 0 in the order in which they run. A write
 * to a new type that nothing else can reach yet has a negative number, which also grows with time.
 */
export type Ordinal = number;

/** The place that a trace shows for a failure in this node. Library code has none. */
interface Located {
  readonly site: Span | undefined;
}

export interface AttributeRead extends Located {
  readonly kind: "attribute";
  readonly value: Node;
  readonly name: Node;
}

export type Node =
  | { readonly kind: "constant"; readonly value: Constant }
  | { readonly kind: "read"; readonly variable: Variable }
  | { readonly kind: "write"; readonly variable: Variable; readonly value: Node }
  // One of the values that were copied into the running closure.
  | { readonly kind: "capture"; readonly index: number }
  | { readonly kind: "readGlobal"; readonly global: Global; readonly otherwise: Node }
  | { readonly kind: "writeGlobal"; readonly global: Global; readonly value: Node; readonly ordinal?: Ordinal }
  // Every write with a lower ordinal has happened.
  | { readonly kind: "reached"; readonly ordinal: Ordinal }
  | { readonly kind: "sequence"; readonly items: readonly Node[] }
  // `test` must give a Bool.
  | { readonly kind: "if"; readonly test: Node; readonly then: Node; readonly otherwise: Node }
  | { readonly kind: "block"; readonly label: Label; readonly body: Node }
  | { readonly kind: "break"; readonly label: Label }
  // Repeats until it is left.
  | { readonly kind: "loop"; readonly body: Node; readonly site?: Span }
  | { readonly kind: "return"; readonly value: Node }
  | ({ readonly kind: "throw"; readonly value: Node } & Located)
  // Catches everything.
  | { readonly kind: "try"; readonly body: Node; readonly variable: Variable; readonly handler: Node }
  // Sends what the innermost enclosing handler caught on its way again, with its trace.
  | { readonly kind: "rethrow" }
  | { readonly kind: "is"; readonly value: Node; readonly kinds: readonly Kind[] }
  // `value` must be an enum value.
  | { readonly kind: "isCase"; readonly value: Node; readonly name: string }
  // Whether any value is an enum value of one of these very cases.
  | { readonly kind: "isOneOf"; readonly value: Node; readonly cases: readonly StaticObject[] }
  | ({ readonly kind: "isa"; readonly value: Node; readonly check: Node } & Located)
  | ({ readonly kind: "make"; readonly made: Kind; readonly slots: Readonly<Record<string, Node>> } & Partial<Located>)
  | { readonly kind: "closure"; readonly code: CoreFunction; readonly captures: readonly Node[] }
  | { readonly kind: "slot"; readonly value: Node; readonly slot: string }
  | { readonly kind: "setSlot"; readonly target: Node; readonly slot: string; readonly value: Node }
  | ({ readonly kind: "list"; readonly items: readonly Node[] } & Partial<Located>)
  | { readonly kind: "items"; readonly action: ItemAction; readonly args: readonly Node[] }
  // A holder's own attribute, or absent.
  | { readonly kind: "own"; readonly holder: Node; readonly name: Node }
  | {
      readonly kind: "setOwn";
      readonly holder: Node;
      readonly name: Node;
      readonly value: Node;
      readonly ordinal?: Ordinal;
    }
  | { readonly kind: "include"; readonly holder: Node; readonly mixin: Node; readonly ordinal?: Ordinal }
  // Gives the holder, having made sure that the runtime can see its mixins and, with `names`, all its attributes.
  | { readonly kind: "reflect"; readonly holder: Node; readonly names: boolean }
  | { readonly kind: "mixinAt"; readonly holder: Node; readonly index: Node }
  // The next three search the value, then its type and the type's mixins, and bind the functions that they find.
  | { readonly kind: "has"; readonly value: Node; readonly name: Node }
  | AttributeRead
  | ({ readonly kind: "invoke"; readonly method: AttributeRead; readonly args: readonly Node[] } & Located)
  | ({
      readonly kind: "call";
      readonly callee: Node;
      readonly args: readonly Node[];
      /** Attributes that are written to the result before anything else sees it. */
      readonly initializes?: readonly string[];
    } & Located)
  // Runs a function value with exactly one argument for each of its parameters.
  | { readonly kind: "enter"; readonly callee: Node; readonly args: readonly Node[] }
  // A call that is analysed separately for each atom of its first argument.
  | { readonly kind: "separately"; readonly callee: Node; readonly args: readonly Node[] }
  // Calls `callee(value, name, ...rest)` with each constant name of an attribute that the first argument may have,
  // until one call gives true, and says whether one did. If the names are not all known, the one call's is absent.
  | { readonly kind: "eachName"; readonly callee: Node; readonly args: readonly Node[] }
  | { readonly kind: "primitive"; readonly name: PrimitiveName; readonly args: readonly Node[] }
  // With `reenters`, the function calls the host, which may call the module's exports before it returns.
  | { readonly kind: "runtime"; readonly name: string; readonly args: readonly Node[]; readonly reenters?: boolean }
  // Does nothing, but a build that can reach it warns.
  | { readonly kind: "warning"; readonly message: string };

export type NodeOf<K extends Node["kind"]> = Extract<Node, { kind: K }>;

/** The arguments are a list, then an index or capacity, then for `set` the item. Nothing is checked. */
export type ItemAction = "get" | "set" | "clear" | "capacity" | "grow";

export interface CoreFunction {
  readonly name: string;
  /** The required ones, the optional ones (absent when not given), and for a variadic function the list of the rest. */
  readonly parameters: readonly Variable[];
  readonly required: number;
  readonly optional: number;
  readonly variadic: boolean;
  /** Whether it binds to a type rather than to an instance. */
  readonly onType: boolean;
  readonly library: boolean;
  /** The `code` slot of every function value made from it. */
  readonly description: StaticObject;
  /** Where it is declared, unless in the library. */
  readonly site: Span | undefined;
  /** True for a module's top level that is sure to run, once. */
  readonly once: boolean;
  /**
   * Marks the glue between a program and its host. That takes in only small callees, and stands outside the analysis's
   * budget: its instances are as many as the members that the host can reach, and mostly fold away.
   */
  compact?: boolean;
  captureCount: number;
  /** Ends in `return` on every path. It is set last, because functions refer to one another. */
  body: Node;
}

/** What the back end asks the language to do. */
export interface Hooks {
  /** `(searchable, name)`: fails, because a value lacks this attribute or, if not `searchable`, can have none. */
  readonly missingAttribute: CoreFunction;
  /** `()`: fails, because a function for types was read from an instance, or the reverse. */
  readonly invalidBinding: CoreFunction;
  /** `(expected, actual)`: fails. */
  readonly wrongArgumentCount: CoreFunction;
  /** `(value, check)`: decides an `isa` that the analysis could not. */
  readonly isa: CoreFunction;
  /** `(callee, ...args)`: calls what is neither a function nor a bound one. */
  readonly callObject: (argumentCount: number) => CoreFunction;
  /** `(callee, ...args)`: in the open mode, calls what is not a function with exactly that many parameters. */
  readonly callAnything: (argumentCount: number) => CoreFunction;
  /** `(value, name, cache)`: `attribute` and `has` in the open mode. */
  readonly readAttribute: CoreFunction;
  readonly hasAttribute: CoreFunction;
}

/**
 * A function that the host can call. The first call of any export runs the program's entry. The function must catch
 * all that it throws, and give nothing but Ints, Floats or Bools alone for its result to reach the host.
 */
export interface CoreExport {
  readonly name: string;
  readonly code: CoreFunction;
  /** `i32` is an Int that the host passes in 32 bits. */
  readonly parameters: readonly ("int" | "float" | "bool" | "i32")[];
  /** The writes with lower ordinals have happened once the entry has run. */
  readonly epoch: Ordinal;
}

export interface CoreProgram {
  readonly entry: CoreFunction;
  /** Unless one of them is `_start`, the module gets a `_start` that only runs the entry. */
  readonly exports?: readonly CoreExport[];
  readonly hooks: Hooks;
  /** The types whose attributes the values of a kind have, for kinds that do not carry their type. */
  readonly builtinTypes: ReadonlyMap<Kind, StaticObject>;
  /** What explanations call the values of a family, by its name, where Aria's words would not do. */
  readonly nouns?: ReadonlyMap<string, string>;
  /** The instance methods that those types have once the writes with ordinals below `epoch` have happened. */
  readonly builtinMethods?: {
    readonly byName: ReadonlyMap<string, ReadonlyMap<StaticObject, CoreFunction>>;
    readonly epoch: Ordinal;
  };
}

export function isStatic(constant: Constant | undefined): constant is StaticObject {
  return typeof constant === "object" && constant !== null;
}
