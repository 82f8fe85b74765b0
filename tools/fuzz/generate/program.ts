/**
 * Generates a program that is valid and ends. It is first drafted from hints about types. Then the reference evaluator
 * runs it, and each top-level statement that would stop it early is put in a `try` or taken out.
 */
import type { Random } from "fast-check";
import type { Block } from "../../../compiler/aria/ast.js";
import { evaluate, parseModule } from "../reference/evaluate.js";
import { Context, isMethod, type Options, type Signature, type Sort } from "./context.js";
import { HELPERS } from "./helpers.js";
import { isPrintable, Statements } from "./statements.js";

/** Only a main program may end with an error, have a `main`, or change what the builtins do for everyone. */
export function generateProgram(random: Random, isMain: boolean): string {
  for (;;) {
    const program = repair(draft(new Context(random), isMain));
    if (program !== undefined) return program;
  }
}

interface Draft {
  readonly lines: string[];
  /** Follows the lines if the outcome is then still decided. */
  readonly ending: string;
}

function plan(context: Context): void {
  const signature = (name: string, most: number): Signature => ({
    name,
    parameters: context.some(0, most, () => context.sort()),
    result: context.sort(),
  });
  // An object's literal holds literals of its fields, so those cannot be objects. Fields of any sort come to hold them.
  const fieldSort = (sort: Sort): Sort => (sort.endsWith("object") ? "any" : sort);
  context.fields.push(...context.some(1, 3, (at) => ({ name: "abc"[at], sort: fieldSort(context.sort()) })));
  context.structs.push(...context.some(1, 2, (at) => `S${at}`));
  context.globals.push(...context.some(1, 3, (at) => ({ name: `g${at}`, sort: context.sort() })));
  context.routines.push(...context.some(1, 2, (at) => signature(`m${at}`, 1)));
  context.routines.push(...context.some(1, context.chance(0.2) ? 4 : 2, (at) => signature(`f${at}`, 3)));
}

function draft(context: Context, isMain: boolean): Draft {
  plan(context);
  const { routines, globals } = context;
  const top = (room = 1): Statements =>
    new Statements(context, { variables: [], inLoop: false, rank: routines.length, room });
  const functions = routines.filter((routine) => !isMethod(routine));
  const declarations = [
    ...globals.map((global) => top().declaration(global, constant(context, global.sort))),
    ...functions.map((routine) => `func ${routine.name}${top().routine(routine, 2)}`),
  ];
  const actions = [
    ...functions.map((routine) => callAndPrint(top(), routine)),
    ...context.some(1, context.chance(0.2) ? 6 : 2, () => context.choose(topLevelActions(context, top, isMain))),
    ...context.some(0, 1, () => callAndPrint(top(), context.pick(functions))),
  ];
  // Now and then code runs before the declarations that it needs.
  for (const action of actions.filter(() => context.chance(0.05 * context.emphasis("early"))))
    declarations.splice(context.between(0, declarations.length), 0, action);
  const prints = globals.filter(({ sort }) => isPrintable(sort)).map(({ name }) => `println(${name});`);
  const ending = isMain ? context.choose(endings(context, top)) : "";
  const lines = [...declarations, ...actions, ...prints];
  const types = typeDeclarations(context, top(), lines.join() + ending);
  const helpers = Object.keys(HELPERS).filter((name) => context.helpers.has(name));
  return { lines: [...helpers.map((name) => HELPERS[name]), ...types, ...lines], ending };
}

/** Only what `code` mentions is declared: at -O0 everything is compiled, whether it can run or not. */
function typeDeclarations(context: Context, top: Statements, code: string): string[] {
  const mentions = (name: string, ...more: string[]): boolean => new RegExp(`\\b${name}\\b`).test(code + more.join());
  const methods = context.routines.filter((routine) => isMethod(routine) && mentions(routine.name));
  const hasObjects = mentions("[SL]\\d+") || mentions("[MN]");
  const structs = hasObjects ? context.structs.map((name) => top.struct(name, methods)) : [];
  const defaults = methods.map((method) => top.method(method));
  const mixins = [
    `mixin N { type val shared = 1; ${methods.length > 0 && context.chance(0.3) ? top.method(methods[0]) : ""} }`,
    `mixin M { type val shared = 2; ${defaults.join(" ")} }`,
  ];
  const members = `func extra() = this.is_B() ? this.unwrap_B() : 0; ${context.chance(0.5) ? ENUM_TEXT : ""}`;
  const enums = mentions("E", ...structs, ...mixins) ? [`enum E { case A, case B(Int), case C(Any) ${members} }`] : [];
  return [...enums, ...(hasObjects ? mixins : []), ...structs];
}

const ENUM_TEXT = 'func prettyprint() = this.is_C() ? "C" + prettyprint(this.unwrap_C()) : prettyprint(this.extra());';

function constant(context: Context, sort: Sort): string {
  return new Statements(context, { variables: [], inLoop: false, rank: 0, room: 0 }).expressions.literal(sort);
}

function callAndPrint({ expressions }: Statements, routine: Signature): string {
  const call = expressions.call(routine, 1);
  return `println(${call}${isPrintable(routine.result) ? "" : " isa List"});`;
}

function topLevelActions(context: Context, top: (room?: number) => Statements, isMain: boolean): Options<string> {
  const routine = context.pick(context.routines.filter((one) => !isMethod(one)));
  const struct = context.pick(context.structs);
  const builtin = context.pick(["Int", "Int", "String"]);
  const selfless = (parameters: Sort[], result: Sort): string => top().routine({ name: "", parameters, result }, 0);
  const again = (): string => callAndPrint(top(), routine);
  return {
    statement: [6, () => top(2).statement()],
    inLoop: [2, () => `for ${context.fresh("x")} in [1, 2] { ${again()} ${top().statement()} }`],
    redeclared: [1, () => `${top().declaration(context.pick(context.globals))} ${again()}`],
    redefined: [1, () => `func ${routine.name}${top().routine(routine, 1)} ${again()}`],
    reassigned: [
      0.7,
      () => `${routine.name} = ${top().expressions.lambda(routine.parameters, routine.result, 1)}; ${again()}`,
    ],
    extended: [
      2,
      () =>
        `extension ${context.pick([struct, top().expressions.struct(), "M", "N"])} { ${top().member()} } ${again()}`,
    ],
    redeclaredType: [0.4, () => `${top().struct(struct)} ${again()}`],
    extendedBuiltin: [
      1.5,
      () =>
        `extension ${builtin} { func extra() = ${builtin === "Int" ? "this" : "this.len()"} + ${top().expressions.int()}; } ${again()}`,
    ],
    replacedBuiltin: [isMain ? 1 : 0, () => `extension Int { func abs${selfless([], "int")} } ${again()}`],
    manyTypes: [0.5, () => manyTypes(context, top(), routine)],
  };
}

/** Calls one function with values from many places, which uses up its budget of specialisations. */
function manyTypes(context: Context, { expressions }: Statements, routine: Signature): string {
  const call = (): string =>
    `${routine.name}(${routine.parameters.map((sort) => expressions.literal(sort)).join(", ")});`;
  return context.some(5, 9, call).join(" ");
}

function endings(context: Context, top: (room?: number) => Statements): Options<string> {
  return {
    nothing: [1, () => ""],
    main: [3, () => `func main() { ${context.some(1, 3, () => top(1).statement()).join(" ")} }`],
    uncaught: [1, () => `if true { throw ${top().expressions.of("any", 1)}; }`],
    assertion: [1, () => `assert ${top().expressions.of("bool")}; println("held");`],
    exit: [1, () => `exit(${top().expressions.of("int")} & 63);`],
  };
}

function repair({ lines, ending }: Draft): string | undefined {
  const parsed = lines.map((text) => ({ text, body: parseModule(text), guarded: false }));
  // A value in brackets cannot be assigned to, and the like. That is rare, and cheaper to drop than to foresee.
  const kept = parsed.filter((line): line is typeof line & { body: Block } => line.body !== undefined);
  for (;;) {
    const result = evaluate([kept.flatMap(({ body }) => body)]);
    if (result.ending === "finished") break;
    let left = result.statement;
    const at = kept.findIndex(({ body }) => (left -= body.length) < 0);
    const text = guarded(kept[at].text);
    const body = result.ending === "threw" && !kept[at].guarded ? parseModule(text) : undefined;
    if (body === undefined) kept.splice(at, 1);
    else kept[at] = { text, body, guarded: true };
  }
  const source = `${[...kept.map(({ text }) => text), ending].join("\n")}\n`;
  const whole = parseModule(source);
  return whole === undefined || evaluate([whole]).ending === "undecided" ? undefined : source;
}

/** An extension cannot stand in a block, so only the call that follows it goes into the `try`. */
function guarded(line: string): string {
  const start = line.startsWith("extension") ? line.lastIndexOf("} println(") + 2 : 0;
  return `${line.slice(0, start)}try { ${line.slice(start)} } catch error { println(error); }`;
}
