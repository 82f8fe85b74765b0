/** The checker's view of Aria. */
import { HOST_MODULE } from "../../aria/library.js";
import { loadProgram } from "../../aria/load.js";
import { lowerProgram } from "../../aria/lower/program.js";
import type { LoadedProgram } from "../../aria/modules.js";
import type { Atom } from "../../ir/atoms.js";
import type { CoreFunction } from "../../ir/core.js";
import { forEachNode } from "../../ir/walk.js";
import type { Toolchain } from "../../options.js";
import { succeed, then } from "../../outcome.js";
import type { Site } from "../findings.js";
import type { Language, Subject } from "../language.js";
import { describeFault } from "./aria/messages.js";
import { review } from "./aria/review.js";

const HAZARDS = ["IndexOutOfBounds", "DivisionByZero"].map((name) => `RuntimeError::${name}`);
const FAULTS = ["MismatchedArgumentCount", "NoSuchCase", "NoSuchIdentifier", "UnexpectedType"].map(
  (name) => `RuntimeError::${name}`,
);

/**
 * The parts of the library that index only what they have made themselves, and run no iterator of the program's. The
 * helpers of the program's enums count as the library's too, and one of those enums may be called Table.
 */
const SELF_CONTAINED = /^(Table\.(?!unwrap_)|String\.(format|printf)$|List\.(quicksort|binary_search)$)/;

/** A placeholder that may stand for a negative index. */
const ODD_PLACEHOLDER = /\{(?:[-+]|0\p{L}|[\d_]{10})/u;

function isHazard({ kind, family }: Atom): boolean {
  return kind === "fatal" || (kind === "enum" && HAZARDS.includes(family.name));
}

/** A `for` calls `next` at the place of the loop itself. */
function iterates({ node, span }: Site): boolean {
  let found = false;
  forEachNode(
    node,
    (part) => (found ||= part.kind === "invoke" && part.site?.start === span.start && part.method.site === part.site),
  );
  return found;
}

function lower(loaded: LoadedProgram, toolchain: Toolchain): Subject {
  const { core, program } = lowerProgram(loaded, { runtime: toolchain.runtime.functions, host: true });
  // A host that the program calls can call the program's functions in turn.
  const isLibrary =
    !program.survey(loaded.main).declared.has("main") || loaded.modules.some(({ path }) => path === HOST_MODULE);
  return {
    core,
    offers: isLibrary ? ({ site }: CoreFunction) => site?.file === loaded.main.tree.file : undefined,
    describe: (cause, site, types) => describeFault(cause, site, { program, types }),
    iterates,
    review: (sites, findings) => review(loaded, program, sites, findings),
  };
}

export const aria: Language = {
  guards: new Set(["__unexpectedType", "__fatal", "__unknownName", "__truth", "__wrap", "__asMaybe"]),
  lower: (options, toolchain) => then(loadProgram(options, toolchain), (loaded) => succeed(lower(loaded, toolchain))),
  isFault: (exception) => isHazard(exception) || (exception.kind === "enum" && FAULTS.includes(exception.family.name)),
  isHazard,
  trusts: ({ library, name }) => library && SELF_CONTAINED.test(name),
  doubts: ({ library, name }, template) =>
    library &&
    /^String\.(format|printf)$/.test(name) &&
    (typeof template !== "string" || ODD_PLACEHOLDER.test(template)),
};
