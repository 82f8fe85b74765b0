/** Makes the template of the JavaScript loader. */
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import type { LoaderTemplate } from "../embed/generate.js";
import { LOADER_TEMPLATE_PATH, PACKAGE_ROOT } from "./assets.js";

export async function buildLoaderTemplate(): Promise<void> {
  const { outputFiles } = await build({
    absWorkingDir: PACKAGE_ROOT,
    entryPoints: ["tools/loader/index.ts"],
    bundle: true,
    format: "esm",
    target: "es2022",
    minify: true,
    // Node prints the line of an uncaught error.
    lineLimit: 100,
    write: false,
    logLevel: "warning",
  });
  const template: LoaderTemplate = {
    // Strings are joined again, so that the name of the module can be found.
    code: outputFiles[0].text.replaceAll("\\\n", ""),
    types: readFileSync(join(PACKAGE_ROOT, "tools/loader/api.ts"), "utf8"),
  };
  writeFileSync(LOADER_TEMPLATE_PATH, JSON.stringify(template));
}
