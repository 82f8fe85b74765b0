/** The inputs of a session, as further statements of one main module. */
import { ABSENT, call, constant, give, newFunction, sequence, staticFunction, unless, using } from "../ir/build.js";
import type { CoreFunction, CoreProgram, Node } from "../ir/core.js";
import type { CompileOptions, Outcome, Toolchain } from "../options.js";
import { succeed, then } from "../outcome.js";
import type { Completion, Inspector, SessionFrontEnd } from "../session/front-end.js";
import type { Block, Import } from "./ast.js";
import { complete } from "./completion.js";
import { Loader } from "./load.js";
import { ModuleContext, ProgramContext, Scope } from "./lower/context.js";
import { reportingFailure } from "./lower/exports.js";
import { lowerExpression } from "./lower/expressions.js";
import { generateHooks } from "./lower/generated.js";
import { lowerModuleBody, lowerTopLevel, runTopLevel } from "./lower/imports.js";
import { lowerKernel } from "./lower/program.js";
import { sessionEntry } from "./lower/renewal.js";
import { lowerStatements } from "./lower/statements.js";
import { extendSurvey } from "./lower/survey.js";
import type { LoadedModule } from "./modules.js";
import { isUnfinished } from "./syntax/unfinished.js";

export class AriaSession implements SessionFrontEnd {
  readonly core: CoreProgram;
  readonly hasAtoms = false;
  readonly rehearsals = [
    "1 + 2",
    "|a, b| => [a + b, a - b, a * b, a / b, a % b, -a]",
    "|a, b| => [a == b, a < b, a > b, a <= b, a >= b, a isa b]",
    "|a, b| => { for c in a { a[c] = b.d(a[b], b(), b(c), b(a, c))?; } }",
  ];
  private readonly loader: Loader;
  private readonly program: ProgramContext;
  private readonly main: ModuleContext;
  /** The main module. Its imports and its survey cover all inputs so far. */
  private readonly loaded: LoadedModule & { readonly imports: Map<Import, LoadedModule> };

  constructor(options: CompileOptions, toolchain: Toolchain) {
    this.loader = new Loader(options, toolchain);
    const { output: start, diagnostics } = this.loader.loadSessionStart("<session>");
    if (start === undefined) throw new Error(diagnostics[0].message);
    const target = { runtime: toolchain.runtime.functions, host: options.target === "js" };
    const program = (this.program = new ProgramContext([], { ...target, session: true }));
    const startKernel = runTopLevel(program, lowerKernel(program, start.kernel, start.core));
    this.loaded = { ...start.main, imports: new Map() };
    this.main = new ModuleContext(program, this.loaded);
    program.modules.set(this.loaded, this.main);
    // Nothing is certain from here on, since any statement can fail and the session go on.
    const predefine = lowerTopLevel(this.main, false, (scope) => lowerModuleBody(scope, this.loaded));
    const entry = sessionEntry(program, startKernel, runTopLevel(program, predefine));
    const { builtinMethods, prelude } = program;
    this.core = { entry, hooks: generateHooks(program), builtinTypes: prelude.builtinTypes, builtinMethods };
  }

  continues(text: string, next: string | undefined): boolean {
    return isUnfinished(text) || (/^\s*(?:else|elsif)\b/.test(next ?? "") && /\S/.test(text));
  }

  lower(name: string, text: string): Outcome<CoreFunction> {
    const { program, main, loaded } = this;
    return then(this.loader.loadInput(name, text), (input) => {
      const { file, flags, body } = input.tree;
      if (flags.length > 0) {
        return { diagnostics: [{ severity: "error", message: "a flag belongs in a file", span: flags[0].span }] };
      }
      for (const [statement, imported] of input.imports) loaded.imports.set(statement, imported);
      extendSurvey(program.survey(loaded), program.survey(input));
      const statements = newFunction({ name, parameters: [], site: { file, start: 0, end: 0 } });
      statements.body = sequence([this.lowerInput(new Scope(main, true), body), give(ABSENT)]);
      const run = reportingFailure(program, call(constant(staticFunction(statements)), []));
      return succeed(sessionEntry(program, run));
    });
  }

  private lowerInput(scope: Scope, body: Block): Node {
    const last = body.at(-1);
    if (last?.kind !== "expression") return lowerStatements(scope, body);
    const cases = this.program.cases("Unit::unit");
    return sequence([
      lowerStatements(scope, body.slice(0, -1)),
      using(lowerExpression(scope, last.value), (value) =>
        unless({ kind: "isOneOf", value, cases }, scope.kernel("println", [value], last.span)),
      ),
    ]);
  }

  complete(text: string, inspector: Inspector): Completion {
    return complete(text, this.main, inspector);
  }
}
