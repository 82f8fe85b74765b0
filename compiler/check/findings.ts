/** What exploring a program finds out, before any of it is put into words. */
import type { Span } from "../diagnostics/diagnostic.js";
import { type Atom, NEVER, type Type } from "../ir/atoms.js";
import type { Constant, CoreFunction, Node } from "../ir/core.js";

/** A place in the user's code that can fail, with what happened there over all paths. */
export class Site {
  /** Whether any path got past it, or ended in it in a way that is no fault. */
  passed = false;
  /** The faults that left it. */
  readonly faults = new Set<Fault>();
  /** All that it was seen to look at: the receiver of an attribute, or the value that a guard tests. */
  subject: Type = NEVER;
  latestSubject: Type = NEVER;
  /** For a guard, the test that has failed when it is called. */
  test: Node | undefined;

  /** A `guard` is a call that is only made when a test has failed. `node` is as lowering made it. */
  constructor(
    readonly kind: "operation" | "guard" | "loop",
    readonly span: Span,
    readonly node: Node,
  ) {}
}

/** The sites that are in progress, innermost first. */
export interface Trail {
  readonly site: Site;
  readonly outer: Trail | undefined;
}

/** A value, as far as it was known. */
export interface Sample {
  readonly type: Type;
  /** The type that it has on any path to the call. */
  readonly declared: Type;
  readonly constant: Constant | undefined;
  /** Of a List or String. */
  readonly length: bigint | undefined;
}

export interface LibraryCall {
  readonly name: string;
  readonly args: readonly Sample[];
}

export type Cause =
  | {
      readonly kind: "exception";
      readonly exception: Atom;
      /** Its payload or message. */
      readonly detail: Constant | undefined;
      /** From the user's code to the function that threw. */
      readonly calls: readonly LibraryCall[];
      readonly subject: Type;
    }
  | { readonly kind: "loop" | "recursion"; readonly moves: boolean };

/** One way in which one path goes wrong: the library throws, or a loop or recursion cannot end. */
export class Fault {
  /** Whether nothing catches it. */
  uncaught = false;
  /** Whether its site could have done nothing else on that path. */
  isInevitable: () => boolean = () => false;

  constructor(
    readonly cause: Cause,
    readonly trail: Trail,
  ) {}

  get site(): Site {
    return this.trail.site;
  }
}

/** Why a proof is incomplete at a site, other than for a fault that may happen there. */
export type Gap = "loop" | "recursion" | "call" | "argument";

export interface Findings {
  readonly faults: readonly Fault[];
  /** The uncaught faults of the whole program, if it has no other way to end. */
  readonly doom: readonly Fault[];
  readonly gaps: ReadonlyMap<Site, Gap>;
  /** The user's functions that some path runs. */
  readonly entered: ReadonlySet<CoreFunction>;
}
