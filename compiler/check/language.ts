/** What the checker needs from a language. */
import type { Diagnostic, Span } from "../diagnostics/diagnostic.js";
import type { Atom } from "../ir/atoms.js";
import type { Constant, CoreFunction, CoreProgram } from "../ir/core.js";
import type { Types } from "../ir/types.js";
import type { CompileOptions, Outcome, Toolchain } from "../options.js";
import type { Cause, Findings, Site } from "./findings.js";
import type { Sites } from "./sites.js";

export type Exception = Extract<Cause, { kind: "exception" }>;

export interface Wording {
  readonly message: string;
  readonly hint?: string;
  /** Where to point, if not at the site. */
  readonly span?: Span;
  /** What a proof would have had to show, if it is a fault that a proof must rule out. */
  readonly obligation?: string;
  /** Whether the user wrote it in order to fail, as with `assert false`. */
  readonly deliberate?: boolean;
}

export interface Subject {
  readonly core: CoreProgram;
  /** For a library, whether code that is not in view can call this function. */
  readonly offers?: (code: CoreFunction) => boolean;
  /** What the language finds in the text of the program. `sites` have been explored by then. */
  review(sites: Sites, findings: Findings): Diagnostic[];
  describe(cause: Exception, site: Site, types: Types): Wording;
  /** Whether a loop runs over an iterator. */
  iterates(loop: Site): boolean;
}

export interface Language {
  /** The library's functions that lowering calls only when a test of its own has failed. */
  readonly guards: ReadonlySet<string>;
  lower(options: CompileOptions, toolchain: Toolchain): Outcome<Subject>;
  /** Whether it is a fault in the program when the library throws this. */
  isFault(exception: Atom): boolean;
  /** Whether it may be a fault that a proof must rule out. */
  isHazard(exception: Atom): boolean;
  /** Whether the indices, divisors and iterators in a library function are its own business, and so are right. */
  trusts(code: CoreFunction): boolean;
  /** Whether a function that is trusted may still fail for this first argument. Undefined if that is not a constant. */
  doubts?(code: CoreFunction, first: Constant | undefined): boolean;
}
