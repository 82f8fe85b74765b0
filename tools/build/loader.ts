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
    write: false,
    logLevel: "warning",
  });
  const template: LoaderTemplate = {
    code: outputFiles[0].text,
    types: readFileSync(join(PACKAGE_ROOT, "tools/loader/api.ts"), "utf8"),
  };
  writeFileSync(LOADER_TEMPLATE_PATH, JSON.stringify(template));
}
