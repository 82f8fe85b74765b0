/**
 * `aria check`: finds what is certain to go wrong in a program, and on request proves that nothing of some kinds can.
 *
 *     lower     files    -> core IR        languages/
 *     mark      core IR  -> core IR        sites.ts, and foreign.ts for a library
 *     analyze   core IR  -> typed IR       the compiler's own analysis
 *     explore   typed IR -> findings       explore/, over the terms and facts of domain/
 *     judge     findings -> diagnostics    verdicts.ts
 */
import { analyze } from "../analysis/analysis.js";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { frontEndOf } from "../languages.js";
import type { CompileOptions, Toolchain } from "../options.js";
import { explore } from "./explore/program.js";
import { Foreign, ForeignModel } from "./foreign.js";
import type { Language } from "./language.js";
import { ari } from "./languages/ari.js";
import { aria } from "./languages/aria.js";
import { Sites } from "./sites.js";
import { Verdicts } from "./verdicts.js";

export interface CheckOptions {
  /** Makes an error of each loop, recursion, index, divisor, unwrap and assertion that is not proved to be safe. */
  readonly prove?: boolean;
}

const LANGUAGES: Readonly<Record<string, Language>> = { aria, ari };

/** Gives the errors and warnings, ordered by their place. */
export function check(
  options: CompileOptions,
  toolchain: Toolchain,
  { prove = false }: CheckOptions = {},
): Diagnostic[] {
  const language = LANGUAGES[frontEndOf(options.entry).name];
  const { entry, files, importFolders, paths } = options;
  const { output: subject, diagnostics } = language.lower(
    { entry, files, importFolders, paths, target: "js" },
    toolchain,
  );
  if (subject === undefined) return [...diagnostics];

  const sites = new Sites(subject.core.entry, language.guards);
  const foreign = new Foreign();
  const offered = [...sites.declared].filter((code) => subject.offers?.(code));
  const program = analyze(
    foreign.offer(subject.core, offered),
    toolchain.runtime.functions,
    false,
    (analysis) => new ForeignModel(analysis, foreign),
  );
  const setting = { sites, language, foreign };
  const verdicts = new Verdicts(subject, program.types);
  const findings = explore(program, { ...setting, proving: false });
  const found = [...verdicts.errors(sites, findings), ...subject.review(sites, findings)];
  if (prove)
    found.push(
      ...verdicts.unproved(sites, explore(program, { ...setting, proving: true }), subject.offers !== undefined),
    );
  return [...diagnostics, ...inOrder(found)];
}

/** Lowering copies some code, so one fault can be found more than once. */
function inOrder(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const distinct = new Map(diagnostics.map((one) => [`${one.span?.file.path} ${one.span?.start} ${one.message}`, one]));
  const path = ({ span }: Diagnostic): string => span?.file.path ?? "";
  return [...distinct.values()].sort(
    (a, b) => Number(path(a) > path(b)) - Number(path(a) < path(b)) || (a.span?.start ?? 0) - (b.span?.start ?? 0),
  );
}
