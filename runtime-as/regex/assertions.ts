/** Anchors and boundaries. Each is decided by the context, a few bits, of the characters on its two sides. */

export const enum Context {
  /** There is no character: the text starts or ends here. */
  Edge = 1,
  LineFeed = 2,
  CarriageReturn = 4,
  Word = 8,
  AsciiWord = 16,
}

export const CONTEXT_COUNT = 32;

/**
 * An assertion is a test, shifted by TEST_SHIFT, together with the Context bits that it looks for. So `\A`, `(?m)^`
 * and `(?mR)^` are all After, and differ in what they may come after.
 */
export const enum Test {
  After,
  Before,
  NotAfter,
  NotBefore,
  Entering,
  Leaving,
  Crossing,
  NotCrossing,
}

const TEST_SHIFT = 5;

/** @inline */
export function assertion(test: Test, contexts: i32): i32 {
  return (test << TEST_SHIFT) | contexts;
}

/** @inline */
export function contextsOf(asserted: i32): i32 {
  return asserted & (CONTEXT_COUNT - 1);
}

export function holds(asserted: i32, before: i32, after: i32): bool {
  const contexts = contextsOf(asserted);
  // Where CR ends lines, CR LF is a single line end.
  if (contexts & before & Context.CarriageReturn && after & Context.LineFeed) return false;
  const behind = (before & contexts) != 0;
  const ahead = (after & contexts) != 0;
  switch (asserted >> TEST_SHIFT) {
    case Test.After:
      return behind;
    case Test.Before:
      return ahead;
    case Test.NotAfter:
      return !behind;
    case Test.NotBefore:
      return !ahead;
    case Test.Entering:
      return !behind && ahead;
    case Test.Leaving:
      return behind && !ahead;
    case Test.Crossing:
      return behind != ahead;
  }
  return behind == ahead;
}
