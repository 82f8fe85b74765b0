/** Limits on the sources of both languages. Later stages walk trees recursively, so these bound their use of the stack. */

/** The most blocks and expressions that may stand inside one another. */
export const MAX_NESTING = 200;

/** The most suffixes on a path from the root of a tree to a leaf. `a.b(c.d)` has two, by way of either `a` or `c`. */
export const MAX_SUFFIXES = 500;

/** A file with more errors than this is probably in another language, and further ones would only bury the first. */
export const MAX_ERRORS = 50;

/** The most imports in a row that lead from one module to the next. Every stage follows them recursively. */
export const MAX_IMPORT_DEPTH = 500;

/** Engines allow a function 1,000 parameters, and the compiler needs a few of those for itself. */
export const MAX_PARAMETERS = 990;
