/** Puts Aria's faults into words, from the exception and the calls of the library that led to it. */
import type { ProgramContext } from "../../../aria/lower/context.js";
import { isPrivate } from "../../../aria/lower/prelude.js";
import type { Span } from "../../../diagnostics/diagnostic.js";
import { closestSpelling } from "../../../diagnostics/spelling.js";
import type { Atom } from "../../../ir/atoms.js";
import type { Types } from "../../../ir/types.js";
import type { LibraryCall, Site } from "../../findings.js";
import type { Exception, Wording } from "../../language.js";
import { attributeNames, caseNames, declaredType, describeType, typeName } from "./values.js";

interface Context {
  readonly program: ProgramContext;
  readonly types: Types;
}

const OPERATORS: Readonly<Record<string, string | undefined>> = {
  __add: "+",
  __subtract: "-",
  __multiply: "*",
  __divide: "/",
  __remainder: "%",
  __shiftLeft: "<<",
  __shiftRight: ">>",
  __and: "&",
  __or: "|",
  __xor: "^",
  __less: "<",
  __greater: ">",
  __lessOrEqual: "<=",
  __greaterOrEqual: ">=",
  __negate: "-",
};
const ASSERTION = "assertion failed: ";

const textOf = ({ file, start, end }: Span): string => file.text.slice(start, end);
const counted = (count: bigint, noun: string): string => `${count} ${noun}${count === 1n ? "" : "s"}`;
const isIndexer = ({ name }: LibraryCall): boolean => /^(List|String)\._op_impl_(read|write)_index$/.test(name);

function suggesting(name: string, candidates: Iterable<string>): string | undefined {
  const near = closestSpelling(name, candidates);
  return near === undefined ? undefined : `did you mean '${near}'?`;
}

/** The name before the brackets of a call. */
function calleeAt({ span: { file, start } }: Site): string {
  const name = /[\p{L}\p{N}_$]+$/u.exec(file.text.slice(Math.max(0, start - 80), start))?.[0];
  return name === undefined || file.text[start] !== "(" ? "the function" : `'${name}'`;
}

export function undefinedName(name: string, { file }: Span, program: ProgramContext): Wording {
  const modules = [...program.modules.keys()];
  const own = modules.find(({ tree }) => tree.file === file);
  const imports = [...(own?.imports ?? [])];
  const [, source] = imports.find(([{ names }]) => names !== "all" && names.some(({ text }) => text === name)) ?? [];
  if (source !== undefined && !program.survey(source).declared.has(name)) {
    const offered = [...program.survey(source).declared].filter((other) => !isPrivate(other));
    return { message: `the module '${source.path}' has no '${name}'`, hint: suggesting(name, offered) };
  }
  if (own !== undefined && program.survey(own).declared.has(name))
    return { message: `'${name}' is not defined yet`, hint: "a name exists only once its declaration has run" };
  const near = program.suggestions.get(name);
  return { message: `'${name}' is not defined`, hint: near === undefined ? undefined : `did you mean '${near}'?` };
}

function missingName({ detail, calls, subject }: Exception, site: Site, { program, types }: Context): Wording {
  if (typeof detail !== "string") return { message: "this attribute is not found" };
  const [{ name: first }] = calls;
  if (first === "__unknownName") return undefinedName(detail, site.span, program);
  if (first === "__sigil") return { message: `no sigil '${detail}' is registered` };
  if (first !== "__missingAttribute") return { message: `this needs a value that has an attribute '${detail}'` };
  const typeOf = (atom: Atom): Atom[] => {
    const builtin = program.prelude.builtinTypes.get(atom.kind);
    const type = builtin === undefined ? declaredType(atom) : types.constant(builtin)[0];
    return type === undefined ? [] : [type];
  };
  const span = site.node.kind === "invoke" ? site.node.method.site : undefined;
  const isImplicit = textOf(span ?? site.span) !== detail;
  if (isImplicit && detail === "iterator") return { message: `${describeType(subject)} cannot be iterated over` };
  const hint = suggesting(detail, attributeNames([...subject, ...subject.flatMap(typeOf)]));
  return { message: `${describeType(subject)} has no attribute '${detail}'`, hint, span };
}

function missingCase({ detail, calls }: Exception): Wording {
  const [type] = calls[calls.length - 1].args[0].type;
  const hint = suggesting(String(detail as string), caseNames(type));
  return { message: `the enum ${typeName(type)} has no case '${detail as string}'`, hint };
}

function wrongCount({ calls }: Exception, site: Site): Wording {
  const [expected, actual] = calls[calls.length - 1].args.map(({ constant }) => constant);
  if (calls.length > 1 || typeof expected !== "bigint" || typeof actual !== "bigint")
    return { message: "this calls a function with the wrong number of arguments" };
  const given = "args" in site.node ? BigInt(site.node.args.length) : actual;
  const wanted = expected - (actual - given);
  if (wanted < 0n) return { message: `${calleeAt(site)} has no parameter for the value that it is called on` };
  const bound = actual < expected ? "needs" : wanted === 0n ? "takes" : "takes at most";
  return { message: `${calleeAt(site)} ${bound} ${counted(wanted, "argument")}, but is given ${given}` };
}

function failedTest({ subject }: Exception, { test, span }: Site): string {
  const value = describeType(subject);
  if (test?.kind === "has") return `${value} cannot be indexed`;
  if (/^case\b/.test(textOf(span))) return `only an enum value can match a case, and this is ${value}`;
  if (test?.kind === "if") return "only a mixin can be included, and only in a type";
  return `${value} does not have the type that '${textOf(span)}' is annotated with`;
}

function wrongType(cause: Exception, site: Site): string {
  const [call] = cause.calls;
  const nouns = call.args.map(({ type }) => describeType(type));
  const operator = OPERATORS[call.name];
  if (operator !== undefined) return `cannot apply '${operator}' to ${nouns.join(" and ")}`;
  if (isIndexer(call)) return `an index must be an Int, not ${nouns[1]}`;
  const isEnum = call.args.at(0)?.type.every(({ kind }) => kind === "enumType") === true;
  if (call.name.endsWith("Case") && !isEnum) return `only an enum has cases, and this is ${nouns[0]}`;
  const messages: Readonly<Record<string, string | undefined>> = {
    __truth: `a condition must be a Bool, not ${nouns[0]}`,
    __unexpectedType: failedTest(cause, site),
    __callObject: `${nouns[0]} cannot be called`,
    __missingAttribute: `${describeType(cause.subject)} has no attributes`,
    __wrap: `${nouns[0]} cannot be given attributes`,
    __asMaybe: `the 'next' of an iterator must give a Maybe, not ${nouns[0]}`,
    __plainCase: `the case '${textOf(site.span)}' needs a payload`,
    __payloadCase: `the case '${textOf(site.span)}' does not take ${nouns[3]}`,
    __isa: `${nouns[1]} is not a type`,
    __requireCheckable: `${nouns[0]} is not a type`,
  };
  const given = call.name.includes(".") ? nouns.slice(1) : nouns;
  return (
    messages[call.name] ??
    `${calleeAt(site)} is given a value of the wrong type${given.length > 0 ? `: it gets ${given.join(" and ")}` : ""}`
  );
}

function outOfBounds({ calls: [call] }: Exception, site: Site): Wording {
  if (!isIndexer(call)) {
    const isLoop = call.name === "ListIterator.next";
    const message = isLoop
      ? "the List shrinks while this loop runs over it"
      : `${calleeAt(site)} reaches an index that is out of bounds`;
    return {
      message,
      obligation: isLoop
        ? "the List does not shrink while this loop runs over it"
        : "every index in this call is in range",
    };
  }
  const [{ type, length }, { constant }] = call.args;
  const index = typeof constant === "bigint" ? `index ${constant}` : "this index";
  const size = length === undefined ? "" : ` for ${describeType(type)} of length ${length}`;
  return { message: `${index} is out of bounds${size}`, obligation: "this index is in range" };
}

function fatal({ detail, calls: [call] }: Exception, site: Site): Wording {
  const text = typeof detail === "string" ? detail : "this ends the program with a fatal error";
  const unwrapped = /\.unwrap_(.*)$/.exec(call.name)?.[1];
  if (unwrapped !== undefined)
    return {
      message: `the value is never of the case '${unwrapped}'`,
      obligation: `the value is of the case '${unwrapped}'`,
    };
  if (!text.startsWith(ASSERTION)) return { message: text };
  if (site.kind !== "guard")
    return { message: `an assertion in ${calleeAt(site)} fails`, obligation: "the assertions in this call hold" };
  if (textOf(site.span) === "!")
    return { message: "'!' always finds None or an Err here", obligation: "'!' finds Some or Ok" };
  if (text !== `${ASSERTION}false`)
    return { message: "this assertion cannot hold", obligation: "this assertion holds" };
  return {
    message: "this assertion is reached, and cannot hold",
    obligation: "this assertion is never reached",
    deliberate: true,
  };
}

export function describeFault(cause: Exception, site: Site, context: Context): Wording {
  const { kind, family } = cause.exception;
  if (kind === "fatal") return fatal(cause, site);
  const name = family.name.slice(family.name.indexOf("::") + 2);
  if (name === "NoSuchIdentifier") return missingName(cause, site, context);
  if (name === "NoSuchCase") return missingCase(cause);
  if (name === "MismatchedArgumentCount") return wrongCount(cause, site);
  if (name === "IndexOutOfBounds") return outOfBounds(cause, site);
  if (name === "UnexpectedType") return { message: wrongType(cause, site) };
  const isOperator = cause.calls[0].name in OPERATORS;
  return {
    message: "division by zero",
    obligation: isOperator ? "this divisor is not zero" : "no divisor in this call is zero",
  };
}
