/**
 * Lowers an Aria program to the core IR.
 *
 * The entry runs the kernel's top level, the core modules, the main program's top level and `main`, and reports what
 * they throw. Aria's rules for operators, calls and errors are functions in `lib/kernel`, which lowering calls by name.
 * In a program with exports, `main` is left to one of them.
 */
import { ABSENT, call, constant, declare, give, newFunction, sequence, staticFunction } from "../../ir/build.js";
import type { CoreFunction, CoreProgram, Node } from "../../ir/core.js";
import type { ModuleTree, Statement } from "../ast.js";
import type { LoadedProgram } from "../modules.js";
import { type LoweringOptions, ModuleContext, ProgramContext, type Scope } from "./context.js";
import { lowerTypeDeclaration, newStaticType, type StaticType } from "./declarations.js";
import { Bridge, plainExport, reportingFailure, startExport } from "./exports.js";
import { generateCallWith, generateHint, generateHooks, generateSpread } from "./generated.js";
import { attach, loadModule, lowerModuleBody, lowerTopLevel, runTopLevel } from "./imports.js";
import { isPrivate } from "./prelude.js";
import { declareGenerated } from "./renewal.js";
import { lowerFunction } from "./routines.js";
import { lowerStatements } from "./statements.js";
import { attributesDefinedIn } from "./survey.js";

/** Each is tracked along every path of the top level, so a very long script keeps the rest in memory. */
const MOST_LOCAL_GLOBALS = 200;

/** Makes the kernel's functions and types known, so that all code can refer to them directly. */
function declareKernel(program: ProgramContext, statements: readonly Statement[]): Map<Statement, StaticType> {
  const types = new Map<Statement, StaticType>();
  for (const statement of statements) {
    if (statement.kind === "val") for (const { name } of statement.declarations) program.kernelVariables.add(name.text);
    if (statement.kind === "func") {
      const name = statement.name.text;
      if (program.builtins.has(name)) throw new Error(`the kernel declares '${name}' twice`);
      const code = lowerFunction(program.kernel, statement.routine, {
        name,
        span: statement.span,
        builtin: !isPrivate(name),
      });
      program.builtins.set(name, staticFunction(code));
    }
    if (statement.kind !== "struct" && statement.kind !== "enum" && statement.kind !== "mixin") continue;
    const statics = newStaticType(statement);
    types.set(statement, statics);
    program.builtins.set(statement.name.text, statics.type);
    for (const member of statement.members) {
      const found = member.kind === "case" ? statics.cases.get(member.name.text) : undefined;
      if (member.kind !== "case" || found === undefined) continue;
      program.kernelCases.set(found.name, found);
      const check = member.payload?.kind === "name" ? program.builtins.get(member.payload.name.text) : undefined;
      if (check !== undefined) found.slots.check = check;
    }
  }
  return types;
}

export function lowerKernel(
  program: ProgramContext,
  trees: readonly ModuleTree[],
  core: LoadedProgram["core"],
): CoreFunction {
  const statements = trees.flatMap(({ body }) => body);
  const types = declareKernel(program, statements);
  const spread = (): CoreFunction => generateSpread(program);
  const hint = (): CoreFunction => generateHint(program, () => attributesDefinedIn(statements));
  declareGenerated(program, spread, () => program.arities.size);
  program.builtins.set("__callWith", staticFunction(generateCallWith(program)));
  declareGenerated(program, hint, () => program.entries);
  return lowerTopLevel(program.kernel, true, (scope) => {
    const steps = statements.map((statement): Node => {
      if (statement.kind === "func") return ABSENT;
      if (statement.kind !== "struct" && statement.kind !== "enum" && statement.kind !== "mixin")
        return lowerStatements(scope, [statement]);
      return lowerTypeDeclaration(scope, statement, () => ABSENT, types.get(statement));
    });
    for (const loaded of core) {
      const [module, load] = loadModule(scope, loaded);
      steps.push(load, attach(scope, constant(program.namespace), (loaded.path ?? "").split(".").slice(1), module));
    }
    return steps;
  });
}

/** Moves the variables that a top-level loop writes and no function touches into locals, and gives their declarations. */
function localizeVariables({ variables }: ModuleContext): Node[] {
  const chosen = [...variables.values()].filter(
    ({ writtenInLoop, usedByFunction }) => writtenInLoop && !usedByFunction,
  );
  return chosen.slice(0, MOST_LOCAL_GLOBALS).map((global) => {
    global.local = { name: global.name, mutable: true };
    return declare(global.local, ABSENT);
  });
}

/** What it takes to read the types of the exported functions from the analysis. */
export interface LoweredProgram {
  readonly core: CoreProgram;
  readonly program: ProgramContext;
  readonly main: ModuleContext;
}

export function lowerProgram(loaded: LoadedProgram, options: LoweringOptions): LoweredProgram {
  const program = new ProgramContext(loaded.modules, options);
  const start = [runTopLevel(program, lowerKernel(program, loaded.kernel, loaded.core))];
  const bridge = loaded.bridge && new Bridge(program, loaded.bridge, loaded.modules);
  if (bridge !== undefined) start.push(bridge.start);

  const main = new ModuleContext(program, loaded.main);
  program.modules.set(loaded.main, main);
  for (const name of ["main", ...(options.exports ?? []).map(({ name }) => name.text)]) {
    main.variable(name).usedByFunction = true;
  }
  const topLevel = lowerTopLevel(main, true, (scope: Scope) => {
    const steps = lowerModuleBody(scope, loaded.main);
    return [...localizeVariables(main), ...steps];
  });
  const runTop = runTopLevel(program, topLevel);
  const runMain = call(constant(program.builtin("__runMain")), [
    { kind: "readGlobal", global: main.variable("main"), otherwise: ABSENT },
  ]);

  const entry = newFunction({ name: "<entry>", parameters: [] });
  const { builtinMethods, prelude } = program;
  const core = { entry, hooks: generateHooks(program), builtinTypes: prelude.builtinTypes, builtinMethods };
  if (options.exports === undefined) {
    entry.body = sequence([...start, reportingFailure(program, sequence([runTop, runMain])), give(ABSENT)]);
    return { core, program, main };
  }
  start.push(bridge?.starting(runTop) ?? reportingFailure(program, runTop));
  entry.body = sequence([...start, { kind: "runtime", name: "noteStarted", args: [] }, give(ABSENT)]);
  const exports = [
    startExport(program, runMain),
    ...(bridge?.services() ?? []),
    ...options.exports.map((declaration) => bridge?.export(main, declaration) ?? plainExport(main, declaration)),
  ];
  return { core: { ...core, exports }, program, main };
}
