/**
 * How a module and its JavaScript loader exchange values. The compiler, the library and the loader all read it here.
 *
 * No address ever rests on the JavaScript side, so objects are free to move. Values cross one part at a time, through
 * these imports:
 *
 * | import                     | meaning                                                                       |
 * | -------------------------- | ----------------------------------------------------------------------------- |
 * | `take()`                   | the next number of the loader's queue; for a text, its size in bytes          |
 * | `take_text(address)`       | copies that text                                                              |
 * | `give(tag, number)`        | builds a value on the loader's stack, from the number and the values on top   |
 * | `give_text(address, size)` | pushes a string                                                               |
 * | `call(id, count)`          | calls a held function with values from the stack, and gives a `Reply`         |
 * | `release(id)`              | says that one object which stood for a held value has died                    |
 *
 * In the queue a number other than NaN is itself, and anything else is NaN, a `Tag` and its parts. Past its end the
 * queue yields units. `[1.5, "a"]` is queued as `NaN list 2, 1.5, NaN text "a"`, and is given as
 * `number 1.5, "a", list 2`.
 *
 * An export returns a Float: its result if that is a number other than NaN, or else NaN with the result on the stack.
 * `aria run` answers 0 to every import, so a module must be able to run `main` on such answers for ever.
 */
export const BRIDGE_IMPORT_MODULE = "aria_bridge_1";
export const BRIDGE_IMPORTS = ["take", "take_text", "give", "give_text", "call", "release"] as const;

export const Tag = {
  unit: 0,
  /** Given with its value. In the queue it stands for NaN. */
  number: 1,
  false: 2,
  true: 3,
  /** The high and the low 32 bits. */
  wideInt: 4,
  text: 5,
  /** With a count: of items, of keys that each precede their value, of names that do. */
  list: 6,
  map: 7,
  box: 8,
  /** The number of a JavaScript value that the module holds. Only functions are queued so. */
  held: 9,
  /** Queued with its number, or -1 once disposed. Given after the names of its type and its enum case. */
  handle: 10,
  // The rest are only given.
  /** Answered with the number under which the module is to keep a value. */
  reserve: 11,
  /** A handle of a function, given after the most arguments that it takes. */
  function: 12,
  /** Stand for the value of an attribute that is a method, or that does not exist. */
  method: 13,
  missing: 14,
  /** With the position of an argument that its annotation does not allow. */
  refused: 15,
  /** Given after the thrown value, the trace and the message, with 1 for an error that no `catch` sees. */
  failure: 16,
} as const;

/** What `call` gives, and so what it has queued. */
export const Reply = {
  /** The result. */
  returned: 0,
  /** The number of the held exception, its name and its message. */
  threw: 1,
  /** An exception that came from this module and goes back into it. */
  rethrew: 2,
  /** The message of a fatal error that does. */
  failed: 3,
} as const;

/** The first parameter of `HANDLE_EXPORT`. The queue has the attribute's name, if any, then the arguments. */
export const Action = { call: 0, read: 1, write: 2, invoke: 3, fields: 4, payload: 5, text: 6 } as const;

/** What a parameter's annotation allows, as bits of one character of a function's `takes`. */
export const Takes = { int: 1, float: 2, bool: 4, string: 8, others: 16, anything: 31 } as const;

/** Copying a value is refused beyond these, so that neither side runs out of stack or seems to hang. */
export const Limit = {
  depth: 500,
  /** Counted with the three sizes below, and one for each byte or code unit of a text. */
  size: 2 ** 29,
  itemSize: 8,
  containerSize: 128,
} as const;

/** The number of a name such as `Tag.list`, for the library. */
export function wireNumber(name: string): number {
  const [group, member] = name.split(".");
  const groups: Record<string, Record<string, number | undefined> | undefined> = { Tag, Reply, Action, Takes, Limit };
  const number = groups[group]?.[member];
  if (number === undefined) throw new Error(`the bridge has no number '${name}'`);
  return number;
}

/** `(count)`: calls the function whose name follows the prefix. */
export const FUNCTION_EXPORT_PREFIX = "function:";
/** `(action, handle, count)`. */
export const HANDLE_EXPORT = "loader:handle";
/** `(handle)`. */
export const DISPOSE_EXPORT = "loader:dispose";
/** `()`: readies the module for more calls after it has exited, and says whether that is possible. */
export const RESUME_EXPORT = "loader:resume";
