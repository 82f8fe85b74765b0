/**
 * Bundles what a cached run loads into dist/tools/bundle, as CommonJS: Node takes about a millisecond for each ES
 * module. Whatever is imported dynamically stays out, and is loaded from its usual place under dist when needed.
 */
import { join, relative, resolve, sep } from "node:path";
import { build } from "esbuild";
import type { Plugin } from "esbuild";
import { PACKAGE_ROOT } from "./assets.js";

const TOOLS = join(PACKAGE_ROOT, "dist/tools");
/** As deep as the folder of assets.js, which finds the package's root from its own place. */
const BUNDLES = join(TOOLS, "bundle");
const ENTRIES = ["cli/main.js", "host/node/program-thread.js", "host/node/flusher-thread.js"];

const keepDynamicImports: Plugin = {
  name: "keep-dynamic-imports",
  setup(bundler) {
    bundler.onResolve({ filter: /^\./ }, ({ kind, path, resolveDir }) =>
      kind === "dynamic-import"
        ? { path: relative(BUNDLES, resolve(resolveDir, path)).replaceAll(sep, "/"), external: true }
        : undefined,
    );
  },
};

await build({
  entryPoints: ENTRIES.map((entry) => join(TOOLS, entry)),
  entryNames: "[name]",
  absWorkingDir: PACKAGE_ROOT,
  outdir: BUNDLES,
  outExtension: { ".js": ".cjs" },
  bundle: true,
  platform: "node",
  format: "cjs",
  target: "node20.19",
  banner: { js: '"use strict";\nconst bundleUrl = require("node:url").pathToFileURL(__filename).href;' },
  define: { "import.meta.url": "bundleUrl" },
  plugins: [keepDynamicImports],
  logLevel: "warning",
});
