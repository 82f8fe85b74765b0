/** Functions of the kernel that Aria source cannot express, because they depend on the program or on a count. */
import { closestSpelling } from "../../diagnostics/spelling.js";
import {
  both,
  call,
  choose,
  constant,
  deferBody,
  give,
  has,
  invoke,
  is,
  newFunction,
  primitive,
  read,
  sequence,
  slot,
  variable,
  when,
} from "../../ir/build.js";
import type { CoreFunction, Hooks, Node } from "../../ir/core.js";
import { MAX_PARAMETERS } from "../../limits.js";
import type { ProgramContext } from "./context.js";
import { methodName } from "./operators.js";
import { isPrivate } from "./prelude.js";

/** The library's lambdas are lowered too late to be counted, and have no more parameters than this. */
const LIBRARY_ARITIES = [0, 1, 2, 3, 4];

/** The function is specialised for each constant that its parameter at `kept` gets. */
function generate(name: string, count: number, body: (parameters: Node[]) => Node, kept?: number): CoreFunction {
  const parameters = Array.from({ length: count }, (_, at) => ({
    ...variable(`argument${at}`),
    keepsConstant: at === kept,
  }));
  return deferBody(newFunction({ name, parameters }), () => body(parameters.map(read)));
}

function byCount(make: (count: number) => CoreFunction): (count: number) => CoreFunction {
  const made: CoreFunction[] = [];
  return (count) => (made[count] ??= make(count));
}

const equals = (value: Node, count: number): Node => primitive("intEqual", value, constant(BigInt(count)));

export function generateHooks(program: ProgramContext): Hooks {
  const kernel = (name: string, ...args: Node[]): Node => call(constant(program.builtin(name)), args);
  const operator = methodName("()");
  const enterIfExact = (callee: Node, args: Node[]): Node =>
    when(equals(primitive("exactArity", callee), args.length), give({ kind: "enter", callee, args }));
  return {
    missingAttribute: program.kernelFunction("__missingAttribute"),
    invalidBinding: program.kernelFunction("__invalidBinding"),
    wrongArgumentCount: program.kernelFunction("__wrongArgumentCount"),
    isa: program.kernelFunction("__isa"),
    readAttribute: program.kernelFunction("__readAttribute"),
    hasAttribute: program.kernelFunction("__hasAttribute"),
    callObject: byCount((count) =>
      generate("__callObject", count + 1, ([callee, ...args]) =>
        give(choose(has(callee, operator), invoke(callee, operator, args), kernel("__unexpectedType"))),
      ),
    ),
    callAnything: byCount((count) =>
      generate("__callAnything", count + 1, ([callee, ...args]) =>
        sequence([
          when(is(callee, "function"), enterIfExact(callee, args)),
          when(is(callee, "bound"), enterIfExact(slot(callee, "function"), [slot(callee, "receiver"), ...args])),
          give(kernel("__apply", callee, { kind: "list", items: args })),
        ]),
      ),
    ),
  };
}

/** `__spread(function, list)` runs the function with the list's items as its parameters. */
export function generateSpread(program: ProgramContext): CoreFunction {
  return generate("__spread", 2, ([callee, list]) => {
    // A session goes on after it has refused a function with too many parameters.
    const arities = [...program.arities].filter((count) => !program.inSession || count <= MAX_PARAMETERS + 1);
    const alternatives = [...new Set([...LIBRARY_ARITIES, ...arities])].map((count) => {
      const args = Array.from({ length: count }, (_, at): Node => ({
        kind: "items",
        action: "get",
        args: [list, constant(BigInt(at))],
      }));
      return when(equals(slot(list, "length"), count), give({ kind: "enter", callee, args }));
    });
    return sequence(alternatives);
  });
}

/** `__callWith(function, count, supply)` calls the function with `supply(function, 0)` and so on, `count` times. */
export function generateCallWith(program: ProgramContext): CoreFunction {
  const body = ([callee, wanted, supply]: Node[]): Node => {
    // A bound function has one of its arguments already.
    const counts = [...LIBRARY_ARITIES, ...program.arities].flatMap((count) => [count, Math.max(count - 1, 0)]);
    const alternatives = [...new Set(counts)].map((count) => {
      const args = Array.from({ length: count }, (_, at) => call(supply, [callee, constant(BigInt(at))]));
      return when(equals(wanted, count), give(call(callee, args)));
    });
    return sequence(alternatives);
  };
  return Object.assign(generate("__callWith", 3, body, 1), { compact: true });
}

/** `__hint(name)` gives what a report suggests when that name is not found. */
export function generateHint(program: ProgramContext, kernelAttributes: () => Iterable<string>): CoreFunction {
  return generate("__hint", 1, ([name]) => {
    const modules = [...program.modules.keys()];
    const surveys = modules.map((module) => program.survey(module));
    const names = surveys.flatMap(({ attributesDefined, declared }) => [...attributesDefined, ...declared]);
    const defined = new Set([...names, ...kernelAttributes()].filter((known) => !isPrivate(known)));
    const suggestions = new Map(program.suggestions);
    for (const used of surveys.flatMap(({ attributesUsed }, at) => (modules[at].library ? [] : [...attributesUsed]))) {
      const near = defined.has(used) || suggestions.has(used) ? undefined : closestSpelling(used, [...defined]);
      if (near !== undefined) suggestions.set(used, near);
    }
    const answers = [...suggestions].map(([wrong, near]) =>
      when(
        both(is(name, "string"), { kind: "runtime", name: "stringEqual", args: [name, constant(wrong)] }),
        give(constant(`did you mean '${near}'?`)),
      ),
    );
    return sequence([...answers, give(constant(""))]);
  });
}
