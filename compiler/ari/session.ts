/** The inputs of a session, as further statements of one main program. */
import { reportingFailure } from "../aria/lower/exports.js";
import { sessionEntry } from "../aria/lower/renewal.js";
import {
  ABSENT,
  both,
  call,
  constant,
  give,
  is,
  newFunction,
  sequence,
  staticFunction,
  unless,
  using,
} from "../ir/build.js";
import type { CoreFunction, CoreProgram, Node } from "../ir/core.js";
import type { CompileOptions, Outcome, Toolchain } from "../options.js";
import { succeed } from "../outcome.js";
import type { Completion, Inspector, SessionFrontEnd } from "../session/front-end.js";
import { asCall, type Block, type Expression } from "./ast.js";
import { LIBRARY_MODULES, RUNTIME_FUNCTIONS } from "./library.js";
import { ProgramContext, RoutineContext } from "./lower/context.js";
import { lowerTopLevel } from "./lower/control.js";
import { Support, TYPE_NAMES } from "./lower/support.js";
import { isLet } from "./resolve/model.js";
import { Resolver } from "./resolve/resolve.js";
import { Sources } from "./sources.js";
import { BLOCK_OPENERS } from "./syntax/cursor.js";
import { KEYWORDS, tokenize } from "./syntax/lexer.js";
import { parse } from "./syntax/parser.js";

export class AriSession implements SessionFrontEnd {
  readonly core: CoreProgram;
  readonly hasAtoms = true;
  readonly rehearsals = [
    "1 + 2",
    "(a, b) -> [a + b, a - b, a * b, a / b, a % b, -a]",
    "(a, b) -> [a == b, a < b, a > b, a <= b, a >= b, a[b], a..b]",
    "func a, b do for c in a do a = [c => b(c)] end end",
  ];
  private readonly sources: Sources;
  private readonly resolver: Resolver;
  private readonly program: ProgramContext;

  constructor(options: CompileOptions, toolchain: Toolchain) {
    const sources = (this.sources = new Sources(options, toolchain));
    const target = { runtime: toolchain.runtime.functions, host: options.target === "js", session: true };
    const support = new Support(sources, target, false);
    this.resolver = new Resolver(sources, true);
    this.program = new ProgramContext(this.resolver.resolve(sources.input("<session>", "")), support);
    const entry = sessionEntry(support.kernel, support.start);
    this.core = { entry, hooks: support.hooks, builtinTypes: support.kernel.prelude.builtinTypes };
  }

  /** Only a block, a string or a comment can go on in the next line. */
  continues(text: string): boolean {
    let depth = 0;
    for (const token of tokenize({ path: "", text }, false)) {
      if (token.kind === "invalid" && /^(?:"|\/\*)/.test(token.text)) return true;
      depth += Number(BLOCK_OPENERS.includes(token.kind)) - Number(token.kind === "end");
    }
    return depth > 0;
  }

  lower(name: string, text: string): Outcome<CoreFunction> {
    const { sources, program } = this;
    const { resolution, support } = program;
    const source = sources.input(name, text);
    const body = sources.parse(source);
    if (sources.diagnostics.length === 0) this.resolver.extend(resolution, source, body);
    if (sources.diagnostics.length > 0) return { diagnostics: [...sources.diagnostics] };
    program.noteModules();
    for (const { parameters } of resolution.functions) support.kernel.arities.add(parameters.length);

    const statements = newFunction({ name, parameters: [], site: { file: source.file, start: 0, end: 0 } });
    statements.body = sequence([...this.lowerInput(body), give(ABSENT)]);
    const run = reportingFailure(support.kernel, call(constant(staticFunction(statements)), []));
    return succeed(sessionEntry(support.kernel, run));
  }

  private lowerInput(body: Block): Node[] {
    const { program } = this;
    const context = new RoutineContext(program, program.resolution.root.routine);
    return body.map((statement, at) => {
      if (at < body.length - 1 || isQuiet(statement)) return lowerTopLevel(context, statement, false);
      return using(lowerTopLevel(context, statement, true), (value) => {
        // Printing gives an empty String, and so do the functions that end with it.
        const isEmpty: Node = { kind: "runtime", name: "stringEqual", args: [value, constant("")] };
        const show = context.call("println", [value], statement.span);
        return unless(is(value, "enum"), unless(both(is(value, "string"), isEmpty), show));
      });
    });
  }

  complete(text: string, inspector: Inspector): Completion {
    const { program } = this;
    const { root, atoms } = program.resolution;
    const [, module, colon, prefix] = /(?:([A-Za-z][\w?!]*)\.|(:))?([A-Za-z][\w?!]*|)$/.exec(text) as (
      string | undefined
    )[];
    const offer = (words: readonly string[]): Completion => ({ prefix: prefix ?? "", words });
    if (module !== undefined) return offer(this.members(module));
    if (colon !== undefined) return offer([...atoms]);
    const declared = [...root.bindings].filter(([name, bindings]) =>
      bindings.some((binding) => inspector.variable(program.global(binding, name)) !== undefined),
    );
    const modules = [...LIBRARY_MODULES, ...program.resolution.modules.keys()];
    return offer([
      ...KEYWORDS,
      ...TYPE_NAMES,
      ...RUNTIME_FUNCTIONS.keys(),
      ...modules,
      ...declared.map(([name]) => name),
    ]);
  }

  private members(module: string): string[] {
    const known = this.program.resolution.modules.get(module);
    if (known !== undefined) return known.flatMap(({ members }) => [...members.keys()]);
    if (!LIBRARY_MODULES.includes(module)) return [];
    const [declaration] = parse(this.sources.library(`modules/${module.toLowerCase()}.ari`), { library: true }).body;
    return declaration.kind === "module" ? declaration.body.filter(isLet).map(({ name }) => name.text) : [];
  }
}

/** Whether a statement is written for its effect, although like all others it has a value. */
function isQuiet(statement: Expression | undefined): boolean {
  if (statement === undefined || ["declare", "assign", "import", "break", "continue"].includes(statement.kind))
    return true;
  if (statement.kind === "for") return statement.subject === undefined || isQuiet(statement.body.at(-1));
  if (statement.kind === "if") return isQuiet(statement.then.at(-1)) && isQuiet(statement.otherwise?.at(-1));
  if (statement.kind === "switch")
    return [...statement.cases.map(({ body }) => body), statement.otherwise].every((body) => isQuiet(body?.at(-1)));
  const callee = asCall(statement)?.callee;
  return callee?.kind === "name" && ["print", "println"].includes(callee.name.text);
}
