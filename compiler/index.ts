/**
 * The compiler, from source to a linked module:
 *
 *     load      files        -> syntax trees     the front end that languages.ts picks
 *     lower     syntax trees -> core IR          the same
 *     analyze   core IR      -> typed IR         analysis/
 *     optimize  typed IR     -> typed IR         optimize/
 *     generate  typed IR     -> .wasm            codegen/
 */
import { analyze, type TypedProgram } from "./analysis/analysis.js";
import { generate } from "./codegen/generate.js";
import { explainProgram } from "./explain.js";
import type { Lowered } from "./front-end.js";
import { printProcedure } from "./ir/print.js";
import { verifyProcedure } from "./ir/verify.js";
import { frontEndOf } from "./languages.js";
import { finish } from "./optimize/finish.js";
import { optimize, reachableProcedures } from "./optimize/optimize.js";
import type { CompileOptions, Outcome, Toolchain } from "./options.js";
import { succeed, then } from "./outcome.js";
import { type ModuleSignature, NO_SIGNATURE } from "./signatures.js";

export type { Diagnostic, SourceFile, Span } from "./diagnostics/diagnostic.js";
export type { CompileOptions, FileSystem, Outcome, Toolchain } from "./options.js";
export type { RuntimeImage } from "./runtime-image.js";
export type { ModuleSignature };

/** A module for the JavaScript loader, with the types of its exports. */
export interface EmbeddedModule {
  readonly module: Uint8Array;
  readonly description: ModuleSignature;
}

type Optimized = TypedProgram & Pick<EmbeddedModule, "description">;

function inspectExports(core: Lowered, program: TypedProgram, options: CompileOptions): Outcome<ModuleSignature> {
  if (core.inspectExports !== undefined) return core.inspectExports(program);
  if (options.exports === undefined) return succeed(NO_SIGNATURE);
  const message = `a .${frontEndOf(options.entry).name} program cannot be built with these exports`;
  return { diagnostics: [{ severity: "error", message }] };
}

function typedProgram(options: CompileOptions, toolchain: Toolchain): Outcome<Optimized> {
  const runtime = toolchain.runtime.functions;
  return then(frontEndOf(options.entry).lower(options, toolchain), (core) => {
    const program = analyze(core, runtime, options.mode === "open");
    return then(inspectExports(core, program, options), (description) => {
      optimize(program);
      finish(program, options.effort !== "quick");
      if (options.verify === true) reachableProcedures(program).forEach(verifyProcedure);
      return succeed(
        { ...program, description },
        program.warnings.map((message) => ({ severity: "warning", message })),
      );
    });
  });
}

export function compile(options: CompileOptions, toolchain: Toolchain): Outcome<Uint8Array> {
  return then(typedProgram(options, toolchain), (program) => generate(program, toolchain.runtime, options));
}

/** Compiles for the JavaScript loader, by default with all of the main program's functions as exports. */
export function compileEmbedded(given: Omit<CompileOptions, "target">, toolchain: Toolchain): Outcome<EmbeddedModule> {
  const options: CompileOptions = { ...given, target: "js", exports: given.exports ?? "all" };
  return then(typedProgram(options, toolchain), (program) =>
    then(generate(program, toolchain.runtime, options), (module) =>
      succeed({ module, description: program.description }),
    ),
  );
}

/** The main program's syntax tree, or the optimised typed IR of the whole program, as text. */
export function describe(stage: "ast" | "ir", options: CompileOptions, toolchain: Toolchain): Outcome<string> {
  if (stage === "ast") return frontEndOf(options.entry).printTree(options, toolchain);
  return then(typedProgram(options, toolchain), (program) =>
    succeed(`${reachableProcedures(program).map(printProcedure).join("\n\n")}\n`),
  );
}

/** What stayed dynamic or allocates in loops, by source line, and why. */
export function explain(options: CompileOptions, toolchain: Toolchain): Outcome<string> {
  return then(typedProgram(options, toolchain), (program) => succeed(explainProgram(program)));
}
