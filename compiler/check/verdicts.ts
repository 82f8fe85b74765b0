/** Decides which findings to report, and where. */
import type { Diagnostic, Span } from "../diagnostics/diagnostic.js";
import { locate } from "../diagnostics/source.js";
import type { Types } from "../ir/types.js";
import type { Fault, Findings, Gap, Site } from "./findings.js";
import { mayBeForeign } from "./foreign.js";
import type { Subject, Wording } from "./language.js";
import type { Sites } from "./sites.js";

const GAPS: Readonly<Record<Gap, Wording>> = {
  loop: {
    message: "cannot prove that this loop ends",
    hint: "some Int must move towards a fixed bound in every round, without wrapping",
  },
  recursion: {
    message: "cannot prove that this recursion ends",
    hint: "some Int must move towards a fixed bound with every call, without wrapping",
  },
  argument: { message: "cannot prove that every index in this call is in range" },
  call: {
    message: "cannot prove that this call ends and does not fail",
    hint: "the program is too large to follow it",
  },
};

function error(span: Span, { message, hint }: Wording): Diagnostic {
  return { severity: "error", message, span, ...(hint !== undefined && { hint }) };
}

function place({ file, start }: Span, from: Span): string {
  const { line, column } = locate(file, start);
  return file === from.file ? `line ${line}, column ${column}` : `${file.path}:${line}:${column}`;
}

function describe(subject: Subject, types: Types, { cause, site }: Fault): Wording {
  if (cause.kind === "exception") return subject.describe(cause, site, types);
  if (cause.kind === "recursion") {
    const hint = cause.moves ? "the arguments never reach a case that returns" : "no path through it returns";
    return { message: "this recursion cannot end", hint };
  }
  if (site.kind !== "loop") return { message: "this call cannot end", hint: "it runs an iterator that never finishes" };
  const counted = cause.moves ? "no value that it changes ever makes it stop" : "nothing in it changes its condition";
  return { message: "this loop cannot end", hint: subject.iterates(site) ? "its iterator never gives None" : counted };
}

/** Whether it may be down to the stand-ins for a library's arguments, which cannot be everything that a caller has. */
function involvesForeign({ cause }: Fault): boolean {
  if (cause.kind !== "exception") return false;
  return (
    mayBeForeign(cause.subject) || (cause.calls.at(0)?.args.some(({ declared }) => mayBeForeign(declared)) ?? false)
  );
}

function isCertain({ passed, faults }: Site): boolean {
  return !passed && faults.size > 0 && [...faults].every((fault) => fault.uncaught);
}

export class Verdicts {
  /** The sites of the faults that have been reported. */
  private readonly blamed = new Set<Site>();
  private readonly wordings = new Map<Fault, Wording>();

  constructor(
    private readonly subject: Subject,
    private readonly types: Types,
  ) {}

  private wording(fault: Fault): Wording {
    let wording = this.wordings.get(fault);
    if (wording === undefined) this.wordings.set(fault, (wording = describe(this.subject, this.types, fault)));
    return wording;
  }

  /** Each certain fault is reported at the innermost site that it makes certain to fail. */
  errors(sites: Sites, { doom }: Findings): Diagnostic[] {
    const certain = new Map<Site, Fault>();
    for (const site of sites.all) {
      const culprit = isCertain(site) ? this.culprit([...site.faults], false) : undefined;
      if (culprit !== undefined) certain.set(site, culprit);
    }
    const isExplained = (faults: Iterable<Fault>, within?: Site): boolean =>
      [...faults].some((fault) => trailOf(fault, within).some((inner) => certain.has(inner)));
    const found = [...certain].filter(([site]) => !isExplained(site.faults, site));
    const errors = found.map(([site, fault]) => this.report(fault, site));
    const last = isExplained(doom) ? undefined : this.culprit(doom, true);
    return last === undefined ? errors : [...errors, this.report(last)];
  }

  /** The fault to name, of those that are all that can happen. */
  private culprit(faults: readonly Fault[], evenDeliberate: boolean): Fault | undefined {
    if (faults.some(involvesForeign)) return undefined;
    if (!evenDeliberate && faults.some((fault) => this.wording(fault).deliberate === true)) return undefined;
    const inevitable = faults.filter((fault) => fault.isInevitable());
    const isAlone = faults.every(({ site }) => site === faults[0].site);
    return inevitable.at(-1) ?? (isAlone ? faults.at(-1) : undefined);
  }

  /** `site` is what is certain to fail, if that is less than the whole program. */
  private report(fault: Fault, site?: Site): Diagnostic {
    this.blamed.add(fault.site);
    const { message, hint } = this.wording(fault);
    const span = this.wording(fault).span ?? fault.site.span;
    if (site !== undefined && site !== fault.site && site.kind !== "loop") {
      const where = `it goes wrong at ${place(span, site.span)}`;
      return error(site.span, {
        message: `this call fails: ${message}`,
        hint: hint === undefined ? where : `${where}; ${hint}`,
      });
    }
    if (site !== fault.site) {
      const whole = site === undefined ? "the program" : `the loop at ${place(site.span, span)}`;
      return error(span, {
        message,
        hint: `${whole} cannot finish without failing${hint === undefined ? "" : `; ${hint}`}`,
      });
    }
    const caller = trailOf(fault).find((outer) => outer !== fault.site && outer.kind !== "loop");
    const dependsOnCaller = fault.cause.kind === "exception" && caller !== undefined;
    return error(span, {
      message,
      hint: hint ?? (dependsOnCaller ? `it is reached by the call at ${place(caller.span, span)}` : undefined),
    });
  }

  /** What is left to prove, apart from the errors. */
  unproved(sites: Sites, { faults, gaps, entered }: Findings, isLibrary: boolean): Diagnostic[] {
    const found: Diagnostic[] = [];
    for (const fault of faults) {
      if (this.blamed.has(fault.site)) continue;
      const { obligation } = this.wording(fault);
      if (obligation !== undefined) found.push(error(fault.site.span, { message: `cannot prove that ${obligation}` }));
      else if (involvesForeign(fault) && !fault.site.passed)
        found.push(
          error(fault.site.span, { message: "cannot prove anything about what follows this use of an argument" }),
        );
    }
    for (const [site, gap] of gaps) {
      const inCall = gap === "loop" && site.kind !== "loop";
      if (!this.blamed.has(site))
        found.push(error(site.span, inCall ? { message: "cannot prove that this call ends" } : GAPS[gap]));
    }
    for (const code of isLibrary ? sites.functions : []) {
      if (code.site === undefined || entered.has(code)) continue;
      found.push(
        error(code.site, { message: "cannot prove anything about this function, whose calls are not in view" }),
      );
    }
    return found;
  }
}

/** The sites that were in progress, innermost first, up to but without `within`. */
function trailOf({ trail }: Fault, within?: Site): Site[] {
  const sites: Site[] = [];
  for (let step: Fault["trail"] | undefined = trail; step !== undefined && step.site !== within; step = step.outer)
    sites.push(step.site);
  return sites;
}
