/**
 * The compiler, from source to a linked module:
 *
 *     load      files        -> syntax trees     aria/load.ts
 *     lower     syntax trees -> core IR          aria/lower/
 *     analyze   core IR      -> typed IR         analysis/
 *     optimize  typed IR     -> typed IR         optimize/
 *     generate  typed IR     -> .wasm            codegen/
 */
import { analyze, type TypedProgram } from "./analysis/analysis.js";
import { loadProgram } from "./aria/load.js";
import { lowerProgram } from "./aria/lower/program.js";
import { printTree } from "./aria/syntax/print.js";
import { generate } from "./codegen/generate.js";
import type { Diagnostic } from "./diagnostics/diagnostic.js";
import { printProcedure } from "./ir/print.js";
import { verifyProcedure } from "./ir/verify.js";
import { optimize, reachableProcedures } from "./optimize/optimize.js";
import type { CompileOptions, Outcome, Toolchain } from "./options.js";

export type { Diagnostic, SourceFile, Span } from "./diagnostics/diagnostic.js";
export type { CompileOptions, FileSystem, Outcome, Toolchain } from "./options.js";
export type { RuntimeImage } from "./runtime-image.js";

function then<A, B>({ output, diagnostics }: Outcome<A>, next: (output: A) => Outcome<B>): Outcome<B> {
  if (output === undefined) return { diagnostics };
  const result = next(output);
  return { output: result.output, diagnostics: [...diagnostics, ...result.diagnostics] };
}

const succeed = <T>(output: T, diagnostics: readonly Diagnostic[] = []): Outcome<T> => ({ output, diagnostics });

function typedProgram(options: CompileOptions, toolchain: Toolchain): Outcome<TypedProgram> {
  const runtime = toolchain.runtime.functions;
  return then(loadProgram(options, toolchain), (loaded) => {
    const core = lowerProgram(loaded, { runtime, host: options.target === "js" });
    const program = analyze(core, runtime, options.mode === "open");
    optimize(program);
    if (options.verify === true) reachableProcedures(program).forEach(verifyProcedure);
    return succeed(
      program,
      program.warnings.map((message) => ({ severity: "warning", message })),
    );
  });
}

export function compile(options: CompileOptions, toolchain: Toolchain): Outcome<Uint8Array> {
  return then(typedProgram(options, toolchain), (program) => generate(program, toolchain.runtime, options));
}

/** The main program's syntax tree, or the optimised typed IR of the whole program, as text. */
export function describe(stage: "ast" | "ir", options: CompileOptions, toolchain: Toolchain): Outcome<string> {
  if (stage === "ast") return then(loadProgram(options, toolchain), ({ main }) => succeed(printTree(main.tree)));
  return then(typedProgram(options, toolchain), (program) =>
    succeed(`${reachableProcedures(program).map(printProcedure).join("\n\n")}\n`),
  );
}

export function explain(options: CompileOptions, toolchain: Toolchain): Outcome<string> {
  return describe("ir", options, toolchain);
}
