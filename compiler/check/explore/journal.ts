/** Notes what happens at the user's sites while paths are explored. */
import type { CoreFunction } from "../../ir/core.js";
import type { Fault, Findings, Gap, Site, Trail } from "../findings.js";

export class Journal {
  /** How often a path has done input or output, and how often one has left the program. */
  events = 0;
  departures = 0;
  readonly entered = new Set<CoreFunction>();
  private readonly faults: Fault[] = [];
  private readonly gaps = new Map<Site, Gap>();
  private readonly uncaught = new Set<Fault>();
  private mayEndWell = false;

  /** The number of faults so far. */
  get count(): number {
    return this.faults.length;
  }

  since(count: number): Fault[] {
    return this.faults.slice(count);
  }

  add(fault: Fault): void {
    this.faults.push(fault);
  }

  addGap(trail: Trail | undefined, gap: Gap): void {
    if (trail !== undefined && !this.gaps.has(trail.site)) this.gaps.set(trail.site, gap);
  }

  /** Notes that the fault ends the program, from within these sites. */
  fail(fault: Fault, trail: Trail | undefined): void {
    fault.uncaught = true;
    this.uncaught.add(fault);
    for (let step = trail; step !== undefined; step = step.outer) step.site.faults.add(fault);
  }

  /** Notes that a path may stay within these sites, or end there, without any fault. */
  escape(trail: Trail | undefined): void {
    this.mayEndWell = true;
    for (let step = trail; step !== undefined; step = step.outer) step.site.passed = true;
  }

  /** The faults that are all that can come of what has been explored so far. */
  doom(): Fault[] {
    return this.mayEndWell ? [] : [...this.uncaught];
  }

  findings(doom: readonly Fault[]): Findings {
    return { faults: this.faults, doom, gaps: this.gaps, entered: this.entered };
  }
}
