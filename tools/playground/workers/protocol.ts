/** What passes between the page and its workers. */
import type { Diagnostic } from "../../../compiler/diagnostics/diagnostic.js";
import type { Outcome } from "../../../compiler/options.js";
import type { RuntimeImage } from "../../../compiler/runtime-image.js";
import type { BrowserJob } from "../../host/browser.js";
import type { Piece } from "../transcript.js";

/** Also the extension of its files. */
export type Language = "aria" | "ari";

export interface Source {
  readonly language: Language;
  readonly text: string;
}

export const fileNameOf = (language: Language): string => `main.${language}`;

/** The calls of workers/compiler.ts. */
export interface CompilerCalls {
  check(source: Source): readonly Diagnostic[];
  /** Only loads what `compile` needs. */
  prepare(nothing: undefined): void;
  compile(source: Source): Outcome<Uint8Array> & { readonly milliseconds: number };
  disassemble(module: Uint8Array): string;
}

/** The call of workers/program.ts, which reports `Printed` while it runs. */
export interface ProgramCalls {
  run(job: BrowserJob): { readonly status: number; readonly milliseconds: number };
}

export interface Printed {
  readonly pieces: readonly Piece[];
  /** Whether some output before these pieces was dropped. */
  readonly cut: boolean;
}

export interface Request {
  readonly name: string;
  readonly argument: unknown;
}

export type Reply =
  | { readonly kind: "result"; readonly value: unknown }
  | { readonly kind: "failure"; readonly message: string }
  | { readonly kind: "printed"; readonly printed: Printed };

export interface PackedToolchain {
  readonly runtime: Omit<RuntimeImage, "binary">;
  /** The runtime's, in base 64. */
  readonly binary: string;
  readonly library: readonly (readonly [path: string, text: string])[];
}
