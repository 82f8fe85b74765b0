/** A module that engines would refuse to load is refused here instead, with a place. */
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import type { Procedure } from "../ir/graph.js";
import { MAX_PARAMETERS } from "../limits.js";

/** Besides those in the source, a procedure takes its closure, and a method its receiver. */
const HIDDEN_ARGUMENTS = 2;

export function findTooWideCall(procedures: readonly Procedure[]): Diagnostic | undefined {
  const isTooWide = ({ length }: readonly unknown[]): boolean => length > MAX_PARAMETERS + HIDDEN_ARGUMENTS;
  const calls = procedures
    .flatMap(({ blocks }) => blocks.flatMap(({ body }) => body))
    .filter(({ operation: { kind }, args }) => (kind === "call" || kind === "callIndirect") && isTooWide(args));
  const wide = procedures.filter(({ parameters }) => isTooWide(parameters));
  if (calls.length === 0 && wide.length === 0) return undefined;
  return {
    severity: "error",
    message: `WebAssembly cannot pass more than ${MAX_PARAMETERS} values to a function`,
    span: wide.find(({ code }) => !code.library && code.site)?.code.site ?? calls.find(({ origin }) => origin)?.origin,
    hint: "pass them in a list",
  };
}
