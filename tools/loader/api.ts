/** What Aria gives JavaScript. An Int is a number when that is exact, and a bigint otherwise. Unit is undefined. */
export type Value =
  undefined | boolean | number | bigint | string | Value[] | Map<Value, Value> | AriaFunction | AnyHandle;

/** What JavaScript can give Aria. An object must be an array, typed array, Map, plain object, function or handle. */
export type Input = undefined | null | boolean | number | bigint | string | object;

/** Keeps an Aria value alive until it is disposed or dropped. */
export interface Handle {
  dispose(): void;
  /** What `prettyprint` gives. */
  toString(): string;
}

/** A handle whose type is not known. `case` and `payload` are those of an enum value. */
export interface AnyHandle extends Handle {
  [member: string]: unknown;
}

export interface AriaFunction {
  (...args: Input[]): Value;
  dispose(): void;
}

/** Its parameters may be declared with narrower types than `Value`. */
export type HostFunction = { call(...args: Value[]): unknown }["call"];

/** Access to files, commands or the network, as `grant` in `aria-wasm/node` makes it. */
export interface Grants {
  /** The `env` option is laid over these. */
  readonly env?: Readonly<Record<string, string | undefined>>;
  /** Called once for each instance. */
  connect(instance: { readonly env: Readonly<Record<string, string>>; memory(): { readonly buffer: ArrayBuffer } }): {
    /** Functions by import module and name. The loader keeps the standard streams, arguments and clock to itself. */
    readonly imports: Readonly<Record<string, Readonly<Record<string, (...parameters: never[]) => unknown>>>>;
    close(): void;
  };
}

export interface Options {
  /**
   * A URL (under Node also a path), the bytes, a Response, a WebAssembly.Module, or a promise of one of them. The
   * default is the .wasm file beside the loader.
   */
  readonly module?: string | object;
  /** Its functions become the attributes of `host` in `aria.host`. */
  readonly host?: Readonly<Record<string, HostFunction>> | object;
  /** Called with each piece of text as it is printed. The default is the process's stream, or else the console. */
  readonly stdout?: (text: string) => void;
  readonly stderr?: (text: string) => void;
  /** All of the input, or a function that gives some more each time, and nothing at the end. The default is none. */
  readonly stdin?: string | Uint8Array | (() => string | Uint8Array | null | undefined);
  /** The program sees no environment variables but these and the granted ones. */
  readonly env?: Readonly<Record<string, string | undefined>>;
  /** What `cmdline_arguments` gives, except during a `run` that has arguments of its own. */
  readonly args?: readonly string[];
  /** The most bytes of memory that the instance may use. */
  readonly maxMemory?: number;
  /** The bytes of the engine's stack that recursion may use. The default is that of the build, usually 512 KiB. */
  readonly stackSize?: number;
  readonly grants?: Grants;
}

export interface Instance<Functions = Readonly<Record<string, (...args: Input[]) => Value>>> {
  /** The main file's top-level functions. */
  readonly exports: Functions;
  /** Calls `main`, and gives the exit status. An uncaught error is reported to `stderr`. */
  readonly run: (args?: readonly string[]) => number;
  /** Frees the Aria value of a handle or function. It also works if the value has a `dispose` of its own. */
  readonly dispose: (handle: Handle | AriaFunction) => void;
  /** Closes the files that the program has open. The instance cannot be used afterwards. */
  readonly close: () => void;
}

export interface Place {
  readonly file: string;
  /** Both count from 1. */
  readonly line: number;
  readonly column: number;
}

export interface ErrorDetails {
  /** What was thrown. It is undefined for an error that no `catch` sees, such as a failed assertion. */
  readonly value: Value;
  /** The places in the Aria source that the error passed, innermost first. */
  readonly trace: readonly Place[];
  /** Set if the error ended the program: by `exit`, by a lack of stack or memory, or in its top level. */
  readonly status?: number;
  /** With `status`, what the command line would have written to standard error. */
  readonly report?: string;
}
