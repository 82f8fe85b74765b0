/** Where this copy of the package lies. The command's bundles are built into the folder of this file. */
import { extname, join } from "node:path";
import { fileURLToPath } from "node:url";

const ownPath = fileURLToPath(import.meta.url);

export const PACKAGE_ROOT = join(ownPath, "../../..");
export const BUNDLED = extname(ownPath) === ".cjs";

/** The sources that are bundled, under `tools/`, by the name of the bundle. */
export const BUNDLE_ENTRIES = {
  aria: "cli/main",
  program: "host/node/program-thread",
  flusher: "host/node/flusher-thread",
} as const;
