/**
 * The one definition of tags, offsets and addresses. It is valid both as AssemblyScript and as TypeScript, and the
 * compiler and the host import it.
 *
 * A boxed value is one i64:
 *
 *     0000 0000 0000 0000   absent: no value at all
 *     0000 0000 pppp pppp   the address of an object (Bools are two static objects)
 *     0002 .... .... ....
 *         up to fffd ....   a Float: its bits plus 2^49
 *     fffe .... .... ....
 *         up to ffff ....   an Int from -2^48 to 2^48-1, minus 2^48; a wider Int is an object
 *
 * The constants below give the top 16 bits of these patterns.
 */
export const TAG_SHIFT = 48;
export const FLOAT_OFFSET_TAG = 0x0002;
export const INT_LOWEST_TAG = 0xfffe;
export const INT_ZERO_TAG = 0xffff;

// Memory, from low addresses to high ones:
//
//     | fixed objects | runtime's data | buffers | nursery | program's data | shadow stack | old space ...
//
// The collector ignores every address outside the nursery and the old space, so a field that it scans may also hold
// a static object or a number below NURSERY_START.
export const FALSE_ADDRESS = 8;
export const TRUE_ADDRESS = 16;
/** An array of bytes with no room, which every empty List starts with. */
export const EMPTY_ARRAY_ADDRESS = 24;
/** The boxed value being thrown. It is a root. */
export const EXCEPTION_ADDRESS = 32;
/** One address for each kind: the type whose attributes values of that kind have, or 0. */
export const BUILTIN_TYPES_ADDRESS = 64;
/** How many bytes wait at OUTPUT_ADDRESS. A host writes them out if it stops a module early. */
export const OUTPUT_COUNT_ADDRESS = 40;
/** Addresses that the runtime keeps across collections, 4 bytes each. They are roots, and need no write barrier. */
export const RUNTIME_ROOTS_START = 256;
export const ROOT_INTERNED = RUNTIME_ROOTS_START;
export const ROOT_TRACE = RUNTIME_ROOTS_START + 4;
/** A weak table, or 0, for noticing that objects have died. */
export const ROOT_WATCHED = RUNTIME_ROOTS_START + 8;
export const ROOT_ARGUMENTS = RUNTIME_ROOTS_START + 12;
export const ROOT_ENVIRONMENT = RUNTIME_ROOTS_START + 16;
/** Another weak table, or 0: the objects that stand for values of a JavaScript host. */
export const ROOT_HELD = RUNTIME_ROOTS_START + 20;
export const ROOT_PATH = RUNTIME_ROOTS_START + 24;
export const RUNTIME_ROOTS_END = RUNTIME_ROOTS_START + 28;
/** The 128 one-character ASCII strings, which `start` makes. */
export const CHARACTERS_ADDRESS = 1024;
export const CHARACTER_SIZE = 32;
export const RUNTIME_DATA_START = 8192;
export const RUNTIME_DATA_END = 0xa0000;
export const LOOKUP_CACHE_ADDRESS = RUNTIME_DATA_END;
export const LOOKUP_CACHE_SIZE = 0x4000;
export const INPUT_ADDRESS = LOOKUP_CACHE_ADDRESS + LOOKUP_CACHE_SIZE;
export const INPUT_SIZE = 0xc000;
/** The buffer of standard output. */
export const OUTPUT_ADDRESS = INPUT_ADDRESS + INPUT_SIZE;
export const OUTPUT_SIZE = 0x10000;
export const REMEMBERED_ADDRESS = OUTPUT_ADDRESS + OUTPUT_SIZE;
export const REMEMBERED_SIZE = 0x40000;
export const NURSERY_START = 0x100000;
export const NURSERY_SIZE = 0x200000;
export const NURSERY_END = NURSERY_START + NURSERY_SIZE;
/** This much past any object can be read, and past the newest one written, so that copies can move whole vectors. */
export const SLACK = 64;
export const PROGRAM_DATA_START = NURSERY_END + SLACK;

// An object is aligned to 8 bytes and starts with a 32-bit header: its kind in the low byte, and above that the
// address of its descriptor. Strings, wide Ints, Bools and arrays have no descriptor. Kinds stay below 32 so that
// a set of them fits in a word.
export const DESCRIPTOR_SHIFT = 8;
export const KIND_ABSENT = 0;
export const KIND_INT = 1;
export const KIND_FLOAT = 2;
export const KIND_FALSE = 3;
export const KIND_TRUE = 4;
export const KIND_STRING = 5;
export const KIND_LIST = 6;
export const KIND_OBJECT = 7;
export const KIND_ENUM = 8;
export const KIND_FUNCTION = 9;
export const KIND_BOUND = 10;
export const KIND_STRUCT_TYPE = 11;
export const KIND_ENUM_TYPE = 12;
export const KIND_BUILTIN_TYPE = 13;
/** A type without attributes, such as `Any`. */
export const KIND_BARE_TYPE = 14;
export const KIND_FUNCTION_TYPE = 15;
export const KIND_MIXIN = 16;
export const KIND_MODULE = 17;
export const KIND_UNION = 18;
export const KIND_INTERSECTION = 19;
export const KIND_CASE = 20;
export const KIND_FATAL = 21;
// A primitive that was given attributes.
export const KIND_WRAPPED_INT = 22;
export const KIND_WRAPPED_FLOAT = 23;
export const KIND_WRAPPED_BOOL = 24;
export const KIND_WRAPPED_STRING = 25;
/** Bookkeeping that no program sees, such as a shape or the description of a function. */
export const KIND_INTERNAL = 26;
export const KIND_BYTES = 27;
export const KIND_REF_ARRAY = 28;
export const KIND_VALUE_ARRAY = 29;
export const KIND_FORWARDED = 30;

// A descriptor lies at address 256 or above, and tells the collector about an object whose size is a fixed multiple of 8:
//
//     | header | addresses, up to REFS_END | padding to 8 | boxed values, up to VALUES_END | raw data, up to SIZE |
export const DESCRIPTOR_SIZE = 0;
export const DESCRIPTOR_REFS_END = 4;
export const DESCRIPTOR_VALUES_END = 8;
// The descriptor of a function goes on, in the open mode:
export const DESCRIPTOR_TABLE_INDEX = 12;
/** The number of parameters if all are required and there is no `...`, otherwise -1. */
export const DESCRIPTOR_EXACT_ARITY = 16;
/** 1 for a `type func`. Present in both modes when the function can be found by `findAttribute`. */
export const DESCRIPTOR_ON_TYPE = 20;

// A wide Int:  | header | unused | i64 |
export const WIDE_INT_VALUE = 8;
export const WIDE_INT_SIZE = 16;

// An array of bytes, addresses or boxed values:  | header | size of the items in bytes | items ... |
export const ARRAY_BYTES = 4;
export const ARRAY_ITEMS = 8;

// A weak table is an array of bytes that holds pairs of an address and a 32-bit payload. The collector updates the
// address while something else keeps its object alive, and then sets it to 0.
export const WEAK_PAYLOAD = 4;
export const WEAK_ENTRY_SIZE = 8;

// A String is UTF-8 at `owner + start`. A flat one owns itself, and its bytes follow its fields. A view, which has
// STRING_VIEW_FLAG in its header, shows part of another object.
//
//     | header | owner | index | start | bytes | length | text ... |
export const STRING_VIEW_FLAG = 0x100;
export const STRING_OWNER = 4;
/** A table that finds characters quickly, or 0. Only a non-ASCII string of over STRING_UNINDEXED_BYTES gets one. */
export const STRING_INDEX = 8;
export const STRING_START = 12;
export const STRING_BYTES = 16;
/** In characters. It equals the number of bytes exactly when the text is ASCII. */
export const STRING_LENGTH = 20;
export const STRING_TEXT = 24;
export const STRING_UNINDEXED_BYTES = 64;
/** The first byte of the name of a hidden attribute. It cannot occur in UTF-8, so no program can spell such a name. */
export const HIDDEN_NAME_MARK = 0xff;

// A holder keeps attributes that are looked up by name. Its shape (0 when it has none) says which item of its array
// of boxed values (0 likewise) belongs to which name.
//
//     | header | shape | values | link | ...
export const HOLDER_SHAPE = 4;
export const HOLDER_VALUES = 8;
/** For an object, its type. For a type or mixin, the mixins that it includes (0 if none). */
export const HOLDER_LINK = 12;
/** A wrapped primitive is a holder that goes on with the boxed plain value. */
export const WRAPPED_VALUE = 16;

// In the open mode:  an enum value is | header | case | payload |,  and a case is | header | type | ...
export const ENUM_CASE = 4;
export const CASE_TYPE = 4;

// What one place in a program remembers of its last attribute lookup. `start` and the collector empty a cache by
// setting every byte to 1: no shape has an odd address, whereas 0 is the shape of a holder without attributes.
export const CACHE_SIZE = 32;
/** If a holder has this shape, the own attribute lies CACHE_OFFSET bytes past the address of its array of values. */
export const CACHE_SHAPE = 0;
export const CACHE_OFFSET = 4;

// What `findAttribute` leaves in the global `binding`.
export const BINDING_NONE = 0;
/** The result is a function that takes the value it was read from as its first argument. */
export const BINDING_RECEIVER = 1;
/** The result is a `type func` read from an instance, or another function read from a type. */
export const BINDING_INVALID = 2;

// What `recover` gives: why the program ended.
export const ENDED_BY_EXIT = 0;
export const ENDED_BY_ERROR = 1;
export const ENDED_BY_EXHAUSTION = 2;

// A site is a place in the source, as static data. `file` and `text`, its whole line, are Strings; `text` is 0 in a
// stripped module. Lines and columns count from 1, and columns and widths count characters.
export const SITE_FILE = 0;
export const SITE_TEXT = 4;
export const SITE_LINE = 8;
export const SITE_COLUMN = 12;
export const SITE_WIDTH = 16;
export const SITE_SIZE = 20;

// The static block that `start` receives. Each pair of addresses bounds a region.
/** Static objects that may point into the heap. The collector walks them as roots. */
export const PROGRAM_ROOTS_START = 0;
export const PROGRAM_ROOTS_END = 4;
/** Lookup caches. They hold addresses that the collector does not update, so it empties them. */
export const PROGRAM_CACHES_START = 8;
export const PROGRAM_CACHES_END = 12;
/** The addresses of the static Strings that serve as attribute names. No two have the same text. */
export const PROGRAM_NAMES_START = 16;
export const PROGRAM_NAMES_END = 20;
export const PROGRAM_DATA_END = 24;
/** The maximum of the memory, or 0 if it has none. The collector works harder as the heap comes near it. */
export const PROGRAM_MAXIMUM_PAGES = 28;
export const PROGRAM_BLOCK_SIZE = 32;
