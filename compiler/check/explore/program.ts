/** Explores a whole program: its entry, and then the calls that a library's users may make. */
import { rootsOf, type TypedProgram } from "../../analysis/analysis.js";
import { ProgramRanges } from "../../analysis/program-ranges.js";
import { join } from "../domain/merge.js";
import type { Findings } from "../findings.js";
import { Explorer, type Setting } from "./explorer.js";
import { Outlines } from "./outline.js";

export function explore(program: TypedProgram, given: Omit<Setting, "types" | "outlines" | "ranges">): Findings {
  const outlines = new Outlines(rootsOf(program), given.sites, given.language, given.foreign);
  // Foreign code can change the length of any list that it is given.
  const isOpen = outlines.procedures.some(({ code }) => given.foreign.isOpaque(code));
  const ranges = new ProgramRanges(isOpen ? [] : outlines.procedures);
  const { calls, journal } = new Explorer({ ...given, types: program.types, outlines, ranges });
  const ends = calls.start(program.entry).returns.map(({ state }) => state);
  const doom = ends.length > 0 ? [] : journal.doom();
  // A function of a library may be called after any number of calls of the others.
  const loaded = ends.length > 0 ? join(ends) : undefined;
  const exports = [...program.exports.values()];
  if (loaded !== undefined) {
    for (const procedure of exports) loaded.clobber((field) => outlines.of(procedure).writes.has(field));
  }
  for (const procedure of exports) calls.start(procedure, loaded?.fork());
  calls.finishPostponed();
  return journal.findings(doom);
}
