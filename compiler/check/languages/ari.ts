/** The checker's view of `.ari`. Its library puts every fault into words itself, and no program can catch one. */
import { ari as frontEnd } from "../../ari/front-end.js";
import type { Diagnostic, Span } from "../../diagnostics/diagnostic.js";
import { isStatic } from "../../ir/core.js";
import { succeed, then } from "../../outcome.js";
import type { Exception, Language, Wording } from "../language.js";
import type { Sites } from "../sites.js";

interface Hazard {
  readonly obligation: string;
  /** For when the library's message has parts that are only known at run time. */
  readonly message: string;
}

/** By the function of the support code that fails. */
const HAZARDS: Readonly<Record<string, Hazard | undefined>> = {
  outOfRange: { obligation: "this index is in range", message: "this index is out of range" },
  divisionByZero: { obligation: "this divisor is not zero", message: "division by zero" },
};

function describe({ detail, calls }: Exception): Wording {
  const hazard = calls.map(({ name }) => HAZARDS[name]).find((found) => found !== undefined);
  const hint = calls.find(({ name }) => name === "failWithHint")?.args[1].constant;
  return {
    message:
      typeof detail === "string" ? detail : (hazard?.message ?? "this fails for every value that it can be given"),
    hint: typeof hint === "string" && hint !== "" ? hint : undefined,
    obligation: hazard?.obligation,
    deliberate: calls.some(({ name }) => name === "panic"),
  };
}

/**
 * Code that is wrong whenever it runs is an error if it can be reached. Elsewhere it gets a warning, since code that
 * never runs may name anything, and a file that is meant to be imported may use the names of its importer.
 */
function review(sites: Sites): Diagnostic[] {
  // Lowering copies some code, and it is enough that one copy is reached.
  const placeOf = ({ file, start }: Span): string => `${file.path}:${start}`;
  const reached = new Set([...sites.all].flatMap(({ faults, span }) => (faults.size > 0 ? placeOf(span) : [])));
  return [...sites.all].flatMap(({ node, span }): Diagnostic[] => {
    if (node.kind !== "call" || reached.has(placeOf(span))) return [];
    const [callee, message, hint] = [node.callee, ...node.args].map((part) =>
      part.kind === "constant" ? part.value : null,
    );
    if (!isStatic(callee) || callee.code?.library !== true || callee.name !== "refuse") return [];
    return [{ severity: "warning", message: String(message), span, ...(hint !== "" && { hint: String(hint) }) }];
  });
}

export const ari: Language = {
  guards: new Set(["failWithHint", "notYetDeclared", "notCallable", "notBool", "characterRange"]),
  lower: (options, toolchain) =>
    then(frontEnd.lower(options, toolchain), (core) => succeed({ core, describe, review, iterates: () => false })),
  isFault: ({ kind }) => kind === "fatal",
  isHazard: ({ kind }) => kind === "fatal",
  trusts: () => false,
};
