/** Chaining stages that may fail. */
import type { Diagnostic } from "./diagnostics/diagnostic.js";
import type { Outcome } from "./options.js";

export function succeed<T>(output: T, diagnostics: readonly Diagnostic[] = []): Outcome<T> {
  return { output, diagnostics };
}

/** Runs the next stage if this one gave an output, and keeps the diagnostics of both. */
export function then<A, B>({ output, diagnostics }: Outcome<A>, next: (output: A) => Outcome<B>): Outcome<B> {
  if (output === undefined) return { diagnostics };
  const result = next(output);
  return { output: result.output, diagnostics: [...diagnostics, ...result.diagnostics] };
}
