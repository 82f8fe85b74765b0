/**
 * The reference evaluator says what a generated program must print. Of the compiler it uses only the parser, so a fault
 * in lowering, the kernel or the optimiser shows even if every mode has it.
 */
import type { Block } from "../../../compiler/aria/ast.js";
import { parse } from "../../../compiler/aria/syntax/parser.js";
import { defineBuiltins, PRELUDE } from "./builtins.js";
import { Interpreter, Return } from "./interpreter.js";
import { Scope } from "./scope.js";
import { Exit, Fatal, is, Thrown, Undecided } from "./values.js";
import { World } from "./world.js";

/** Steps for each module. It keeps programs quick even when they collect at every safepoint. */
const FUEL = 20_000;

export interface Evaluation {
  /** After `undecided`, the other fields say nothing about what a compiled program does. */
  readonly ending: "finished" | "exited" | "threw" | "fatal" | "undecided";
  readonly stdout: string;
  readonly status: number;
  /** The indices of the module that ran last, and of its last top-level statement. */
  readonly module: number;
  readonly statement: number;
  /** What was thrown, or why there is no decision. */
  readonly reason?: string;
}

/** Undefined if the source has errors. */
export function parseModule(text: string): Block | undefined {
  const { tree, diagnostics } = parse({ path: "generated.aria", text }, { library: false });
  return diagnostics.length > 0 ? undefined : tree.body;
}

const prelude = parseModule(PRELUDE) as Block;

/** Runs modules that do not refer to each other, in order. The last one is the main program. */
export function evaluate(modules: readonly Block[]): Evaluation {
  const world = new World();
  const interpreter = new Interpreter(world);
  const library = new Scope(new Map());
  defineBuiltins(world);
  for (const statement of prelude) interpreter.execute(statement, library);
  for (const [name, { value }] of library.module) world.builtins.set(name, value);

  let [module, statement] = [0, 0];
  const end = (ending: Evaluation["ending"], status: number, reason?: string): Evaluation => ({
    ending,
    stdout: world.output,
    status,
    module,
    statement,
    reason,
  });
  const run = (body: Block, at: number): void => {
    module = at;
    const scope = new Scope(new Map());
    world.fuel = FUEL;
    for (statement = 0; statement < body.length; statement++) interpreter.execute(body[statement], scope);
    const main = scope.find("main")?.value;
    if (at === modules.length - 1 && is(main, "function")) world.call(main, []);
  };
  try {
    modules.forEach(run);
    return end("finished", 0);
  } catch (signal) {
    if (signal instanceof Undecided) return end("undecided", 0, signal.reason);
    if (signal instanceof Return) return end("undecided", 0, "a return from the top level");
    if (signal instanceof Exit) return end("exited", signal.status);
    if (signal instanceof Fatal) return end("fatal", 1);
    if (!(signal instanceof Thrown)) throw signal;
    return uncaught(world, signal, end);
  }
}

/** The report asks the value for its text, which can print, or do anything else. */
function uncaught(
  world: World,
  { value }: Thrown,
  end: (ending: Evaluation["ending"], status: number, reason?: string) => Evaluation,
): Evaluation {
  try {
    const text = world.text(value);
    return end("threw", 1, text);
  } catch (signal) {
    if (signal instanceof Undecided || signal instanceof Exit) return end("undecided", 0, "the text of an exception");
    throw signal;
  }
}
