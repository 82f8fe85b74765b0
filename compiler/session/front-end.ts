/** What a session needs from a language. */
import type { Constant, CoreFunction, CoreProgram, Global } from "../ir/core.js";
import type { Outcome } from "../options.js";

/** A value of the running program, boxed. It is only good until the program runs again. */
export type Boxed = bigint;

/** Looks at the running program without running any of it. */
export interface Inspector {
  /** Of a sealed holder. Undefined if it has no value. */
  variable(global: Global): Boxed | undefined;
  constant(constant: Constant): Boxed;
  /** What reading the attribute would find, before it is bound. */
  attribute(value: Boxed, name: string): Boxed | undefined;
  /** Of the attributes that can be read from the value, hidden ones included. */
  attributeNames(value: Boxed): string[];
}

export interface Completion {
  /** The start of a word, with which the text ends. */
  readonly prefix: string;
  /** The words that can stand there, whatever they start with. */
  readonly words: readonly string[];
}

export interface SessionFrontEnd {
  /** Its entry starts the language's library. */
  readonly core: CoreProgram;
  /** Whether `:word` is an expression, so that it cannot be taken for a misspelt command. */
  readonly hasAtoms: boolean;
  /** Inputs that use the parts of the library which most others will need. They declare nothing. */
  readonly rehearsals: readonly string[];
  /** Whether the text needs another line. `next` is that line, if it has arrived already. */
  continues(text: string, next: string | undefined): boolean;
  /** Gives a function that runs the input, prints its value, and reports the error that ends it, if one does. */
  lower(name: string, text: string): Outcome<CoreFunction>;
  complete(text: string, inspector: Inspector): Completion;
}
