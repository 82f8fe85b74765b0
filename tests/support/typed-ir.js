/** Looks at the optimised typed IR of a program, in this process. */
import { describe, explain } from "../../dist/compiler/index.js";
import { loadToolchain } from "../../dist/tools/build/assets.js";

const toolchain = loadToolchain();
const ENTRY = "/program.aria";

function produce(make, source) {
  const { output, diagnostics } = make({
    entry: ENTRY,
    files: { read: (path) => (path === ENTRY ? source : undefined) },
  });
  if (output === undefined) throw new Error(diagnostics[0].message);
  return output;
}

export const irOf = (source) => produce((options) => describe("ir", { ...options, verify: true }, toolchain), source);
export const explanationOf = (source) => produce((options) => explain(options, toolchain), source);

/** The text of every specialisation of a function. */
export function functionsNamed(ir, name) {
  return ir.split("\n\n").filter((text) => text.startsWith(`func ${name}#`));
}

/**
 * The IR of `subject`, a function of one Int that `declarations` define. It is called in a loop, and through a
 * recursion so that it is not inlined away.
 */
export function subjectOf(declarations, body) {
  const ir = irOf(`
    import aria.range.int_extension;
    ${declarations}
    func subject(n) {
        if n == now() { return subject(now()); }
        ${body}
    }
    for argument in cmdline_arguments() { println(subject(argument.len() - 3)); }
  `);
  const [text, ...others] = functionsNamed(ir, "subject");
  if (text === undefined || others.length > 0) throw new Error(`expected one specialisation of subject in:\n${ir}`);
  return text;
}
