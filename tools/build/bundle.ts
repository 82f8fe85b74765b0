/**
 * Bundles the command, its threads and the compiler into dist/tools/bundle, because Node takes about a millisecond to
 * load each ES module. What a cached run loads is CommonJS, which also spares starting the loader of ES modules.
 */
import { join, relative, resolve, sep } from "node:path";
import { build } from "esbuild";
import type { BuildOptions, Plugin } from "esbuild";
import { PACKAGE_ROOT } from "./assets.js";
import { buildLoaderTemplate } from "./loader.js";

/** As deep as the folder of assets.js, which finds the package's root from its own place. */
const BUNDLES = join(PACKAGE_ROOT, "dist/tools/bundle");

const COMMON: BuildOptions = {
  absWorkingDir: PACKAGE_ROOT,
  outdir: BUNDLES,
  bundle: true,
  packages: "external",
  platform: "node",
  target: "node20.19",
  logLevel: "warning",
};

/** Few programs need the services, and they find the script of their own thread beside themselves. */
const leaveOutServices: Plugin = {
  name: "leave-out-services",
  setup(bundler) {
    bundler.onResolve({ filter: /\/services\// }, ({ path, resolveDir }) => ({
      path: relative(BUNDLES, resolve(resolveDir, path)).replaceAll(sep, "/"),
      external: true,
    }));
  },
};

await build({
  ...COMMON,
  entryPoints: {
    compiler: "dist/compiler/index.js",
    check: "dist/compiler/check/index.js",
    "repl-thread": "dist/tools/repl/thread.js",
  },
  format: "esm",
});
await build({
  ...COMMON,
  entryPoints: {
    main: "dist/tools/cli/main.js",
    "program-thread": "dist/tools/host/node/program-thread.js",
    "flusher-thread": "dist/tools/host/node/flusher-thread.js",
  },
  outExtension: { ".js": ".cjs" },
  format: "cjs",
  banner: { js: '"use strict";\nconst bundleUrl = require("node:url").pathToFileURL(__filename).href;' },
  define: { "import.meta.url": "bundleUrl" },
  plugins: [leaveOutServices],
});
await buildLoaderTemplate();
