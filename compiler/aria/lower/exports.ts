/** The functions that a host calls: plain ones for any host, and those behind the JavaScript loader. */
import { DISPOSE_EXPORT, FUNCTION_EXPORT_PREFIX, HANDLE_EXPORT, RESUME_EXPORT } from "../../bridge.js";
import type { Span } from "../../diagnostics/diagnostic.js";
import { START_EXPORT } from "../../host-interface.js";
import {
  ABSENT,
  call,
  constant,
  give,
  newFunction,
  primitive,
  read,
  sequence,
  staticFunction,
  unless,
  using,
  variable,
  when,
} from "../../ir/build.js";
import type { CoreExport, Node } from "../../ir/core.js";
import { HOST_MODULE } from "../library.js";
import type { LoadedModule } from "../modules.js";
import { plainType } from "./annotations.js";
import { type FunctionDeclaration, ModuleContext, type ProgramContext } from "./context.js";
import { loadUnseen } from "./imports.js";

const runtime = (name: string, ...args: Node[]): Node => ({ kind: "runtime", name, args });

export function catching(body: Node, handler: (failure: Node) => Node): Node {
  const failure = variable("failure");
  return { kind: "try", body, variable: failure, handler: handler(read(failure)) };
}

/** Ends the program with a report if the body throws. */
export function reportingFailure(program: ProgramContext, body: Node): Node {
  return catching(body, (failure) => call(constant(program.builtin("__uncaught")), [failure]));
}

export function newExport(
  program: ProgramContext,
  name: string,
  parameters: CoreExport["parameters"],
  body: (args: Node[]) => Node,
): CoreExport {
  const variables = parameters.map((_, at) => variable(`argument${at}`));
  const code = newFunction({ name: `<export ${name}>`, parameters: variables });
  code.compact = true;
  code.body = body(variables.map(read));
  return { name, code, parameters, epoch: program.now };
}

function readFunction(main: ModuleContext, { name }: FunctionDeclaration): Node {
  const otherwise = call(constant(main.program.builtin("__unknownName")), [constant(name.text)], name.span);
  return { kind: "readGlobal", global: main.variable(name.text), otherwise };
}

/** The host may be calling again after an error or an `exit`. */
export function resume(): Node {
  const refusal = "this instance cannot be used after it has run out of memory or failed to start";
  return unless(runtime("resume"), runtime("report", constant(refusal), constant("")));
}

export function startExport(program: ProgramContext, runMain: Node): CoreExport {
  return newExport(program, START_EXPORT, [], () =>
    sequence([resume(), reportingFailure(program, runMain), runtime("finish"), give(ABSENT)]),
  );
}

/** Every parameter must have a `plainType`. */
export function plainExport(main: ModuleContext, declaration: FunctionDeclaration): CoreExport {
  const { program } = main;
  const types = declaration.routine.parameters.flatMap(({ annotation }) => plainType(annotation) ?? []);
  return newExport(program, declaration.name.text, types, (args) => {
    const result = call(constant(program.builtin("__plain")), [call(readFunction(main, declaration), args)]);
    const body = using(result, (held) => sequence([runtime("flush"), give(held)]));
    return sequence([resume(), reportingFailure(program, body)]);
  });
}

/** Gives a site to an exception that has passed none, as when the host's arguments were wrong. */
export function blame(failure: Node, site: Span): Node {
  // A site joins the trace when the exception leaves its function.
  const exception = variable("exception");
  const rethrow = newFunction({ name: "<blame>", parameters: [exception] });
  rethrow.body = { kind: "throw", value: read(exception), site };
  const traced = catching(call(constant(staticFunction(rethrow)), [failure]), () => ABSENT);
  return when(primitive("intEqual", runtime("traceLength"), constant(0n)), traced);
}

/** The open mode knows nothing of what a call gives, but an export's result must be known to be a Float. */
export function answer(result: Node): Node {
  return give(primitive("floatMultiply", result, constant(1)));
}

/** Calls into `lib/aria/_bridge.aria`. */
export class Bridge {
  /** Runs its top level, which must come before the program's. */
  readonly start: Node;
  private readonly module: ModuleContext;
  private readonly usesHost: boolean;

  constructor(
    private readonly program: ProgramContext,
    loaded: LoadedModule,
    modules: readonly LoadedModule[],
  ) {
    this.module = new ModuleContext(program, loaded);
    program.modules.set(loaded, this.module);
    const topLevel = loadUnseen(this.module, loaded);
    const importsHost = ({ imports }: LoadedModule): boolean =>
      [...imports.values()].some(({ path }) => path === HOST_MODULE);
    this.usesHost = modules.some((module) => module !== loaded && importsHost(module));
    this.start = sequence([topLevel, this.usesHost ? this.call("__connectHost") : ABSENT]);
  }

  starting(topLevel: Node): Node {
    return catching(topLevel, (failure) => this.call("__failToStart", failure));
  }

  export(main: ModuleContext, declaration: FunctionDeclaration): CoreExport {
    const { name } = declaration;
    return newExport(this.program, FUNCTION_EXPORT_PREFIX + name.text, ["i32"], ([count]) =>
      catching(answer(this.call("__call", readFunction(main, declaration), count)), (failure) =>
        sequence([blame(failure, name.span), answer(this.call("__fail", failure))]),
      ),
    );
  }

  /** The loader's own exports. */
  services(): CoreExport[] {
    const { program } = this;
    const resuming = newExport(program, RESUME_EXPORT, [], () => give(runtime("resume")));
    // No handle can then be made, except for an error that ends the instance.
    if (!this.usesHost && program.options.exports?.length === 0) return [resuming];
    return [
      resuming,
      newExport(program, HANDLE_EXPORT, ["i32", "i32", "i32"], (args) =>
        catching(answer(this.call("__act", ...args)), (failure) => answer(this.call("__fail", failure))),
      ),
      newExport(program, DISPOSE_EXPORT, ["i32"], ([id]) => sequence([this.call("__dispose", id), give(ABSENT)])),
    ];
  }

  private call(name: string, ...args: Node[]): Node {
    return call({ kind: "readGlobal", global: this.module.variable(name), otherwise: ABSENT }, args);
  }
}
