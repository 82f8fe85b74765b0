/** The checker's view of `.ari`. Its library puts every fault into words itself, and no program can catch one. */
import { ari as frontEnd } from "../../ari/front-end.js";
import { succeed, then } from "../../outcome.js";
import type { Exception, Language, Wording } from "../language.js";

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

export const ari: Language = {
  guards: new Set(["failWithHint", "notYetDeclared", "alreadyDeclared", "notCallable", "notBool", "characterRange"]),
  lower: (options, toolchain) =>
    then(frontEnd.lower(options, toolchain), (core) =>
      succeed({ core, describe, review: () => [], iterates: () => false }),
    ),
  isFault: ({ kind }) => kind === "fatal",
  isHazard: ({ kind }) => kind === "fatal",
  trusts: () => false,
};
