/**
 * The support code in `lib/ari/support`, which holds the language's rules for values and operators.
 *
 * It is written in Aria with intrinsics, and Aria's lowering takes it for the kernel. So it has Aria's syntax but none
 * of Aria's library, and its own `+` and `==` are those that it defines for `.ari`.
 */
import { type LoweringOptions, ProgramContext as KernelContext } from "../../aria/lower/context.js";
import { generateHooks } from "../../aria/lower/generated.js";
import { runTopLevel } from "../../aria/lower/imports.js";
import { lowerKernel } from "../../aria/lower/program.js";
import { parse } from "../../aria/syntax/parser.js";
import type { Span } from "../../diagnostics/diagnostic.js";
import { call, constant, FALSE, is } from "../../ir/build.js";
import type { Hooks, Node, Ordinal } from "../../ir/core.js";
import { BOOL_KINDS, type Kind } from "../../ir/kinds.js";
import { BRIDGE_FILE, SUPPORT_FILES } from "../library.js";
import type { Sources } from "../sources.js";

/** How the values of each type are recognised: by their kinds, or by their struct. `support/values.aria` says why. */
const TYPES: ReadonlyMap<string, readonly Kind[] | "struct"> = new Map<string, readonly Kind[] | "struct">([
  ["Int", ["int"]],
  ["Float", ["float"]],
  ["String", ["string"]],
  ["Bool", BOOL_KINDS],
  ["Nil", ["enum"]],
  ["Array", ["list"]],
  ["Function", ["function"]],
  ["Placeholder", ["structType"]],
  ["Atom", "struct"],
  ["Dictionary", "struct"],
]);

export const TYPE_NAMES: readonly string[] = [...TYPES.keys()];

export class Support {
  /** Runs the support code's top level. */
  readonly start: Node;
  readonly hooks: Hooks;
  readonly nil: Node;
  readonly placeholder: Node;
  readonly kernel: KernelContext;

  /** `loader` says whether the module is for the JavaScript loader. */
  constructor(
    sources: Sources,
    options: LoweringOptions,
    readonly loader: boolean,
  ) {
    const trees = [...SUPPORT_FILES, ...(loader ? [BRIDGE_FILE] : [])].map((name) => {
      const { tree, diagnostics } = parse(sources.library(`support/${name}.aria`), { library: true });
      if (diagnostics.length > 0) throw new Error(`the support file ${name} has an error: ${diagnostics[0].message}`);
      return tree;
    });
    const kernel = (this.kernel = new KernelContext([], options));
    this.start = runTopLevel(kernel, lowerKernel(kernel, trees, []));
    for (const statement of loader ? trees[trees.length - 1].body : []) {
      if (statement.kind === "func") kernel.kernelFunction(statement.name.text).compact = true;
    }
    this.hooks = generateHooks(kernel);
    this.nil = kernel.unit;
    this.placeholder = this.named("Placeholder");
  }

  /** Sets ordinals aside for writes that come after all those so far, and gives the first. */
  reserveOrdinals(count: number): Ordinal {
    const first = this.kernel.now;
    while (this.kernel.now < first + count) this.kernel.nextOrdinal();
    return first;
  }

  named(name: string): Node {
    return constant(this.kernel.builtin(name));
  }

  call(name: string, args: readonly Node[], site?: Span): Node {
    return call(this.named(name), args, site);
  }

  /** Whether a value has the type of that name. No value has a type that does not exist. */
  hasType(value: Node, name: string): Node {
    const test = TYPES.get(name);
    if (test === undefined) return FALSE;
    return test === "struct" ? { kind: "isa", value, check: this.named(name), site: undefined } : is(value, ...test);
  }
}
