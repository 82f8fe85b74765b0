/**
 * Bounds the work. The explorer always finishes with sound results, but they get coarser as the steps are used up.
 */

/** After this many steps, each function is explored once, for any arguments. */
const STEPS = { finding: 250_000, proving: 600_000 };
/** How many steps may go into following loops and recursions round by round, in all and for any one of them. */
const UNROLLING_STEPS = 120_000;
const LONGEST_UNROLLING = 20_000;
const SHORTEST_UNROLLING = 600;
/** Each level of loops multiplies the work by the number of rounds that it takes to settle one. */
const DEEPEST_PATIENCE = 2;
const ENTRIES_PER_STEP = 50;

export class Budget {
  steps = 0;
  /** How many loops and recursions are being settled, each of which explores its body several times. */
  settling = 0;

  constructor(private readonly purpose: keyof typeof STEPS) {}

  get isSpent(): boolean {
    return this.steps > STEPS[this.purpose];
  }

  /** Whether a loop, nested this deep in its function, must be explored in a single round. */
  hurries(depth: number): boolean {
    return this.steps > STEPS[this.purpose] * (depth > DEEPEST_PATIENCE ? 1 : 2);
  }

  /** An operation costs more on a state with more entries, because paths are copied and merged. */
  charge(entries: number): void {
    this.steps += 1 + entries / ENTRIES_PER_STEP;
  }

  /** Whether a loop or recursion that began at this step may be followed through yet another round. */
  mayUnroll(began: number): boolean {
    const share = this.settling > 0 ? 0 : Math.min(LONGEST_UNROLLING, (UNROLLING_STEPS - began) / 8);
    return !this.isSpent && this.steps - began < Math.max(share, SHORTEST_UNROLLING);
  }
}
