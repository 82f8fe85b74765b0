/** Finds the parts of the toolchain that are data. It imports nothing heavy, so a cached run can afford it. */
import { readFileSync } from "node:fs";
import { isAbsolute, join, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";
import type { Toolchain } from "../../compiler/options.js";
import type { RuntimeImage } from "../../compiler/runtime-image.js";
import type { LoaderTemplate } from "../embed/generate.js";

export const PACKAGE_ROOT: string = fileURLToPath(new URL("../../../", import.meta.url));
export const LIBRARY_FOLDER: string = join(PACKAGE_ROOT, "lib");
export const RUNTIME_BINARY_PATH: string = join(PACKAGE_ROOT, "dist", "runtime.wasm");
export const RUNTIME_DESCRIPTION_PATH: string = join(PACKAGE_ROOT, "dist", "runtime.json");
export const LOADER_TEMPLATE_PATH: string = join(PACKAGE_ROOT, "dist", "loader.json");

const NO_SUCH_FILE: ReadonlySet<string | undefined> = new Set(["ENOENT", "ENOTDIR", "EISDIR", "ENAMETOOLONG"]);

export function loadRuntime(): RuntimeImage {
  const description = JSON.parse(readFileSync(RUNTIME_DESCRIPTION_PATH, "utf8")) as Omit<RuntimeImage, "binary">;
  return { ...description, binary: readFileSync(RUNTIME_BINARY_PATH) };
}

function readLibrary(path: string): string | undefined {
  const file = join(LIBRARY_FOLDER, path);
  const inside = relative(LIBRARY_FOLDER, file);
  if (inside.split(sep)[0] === ".." || isAbsolute(inside)) return undefined;
  try {
    return readFileSync(file, "utf8");
  } catch (error) {
    if (NO_SUCH_FILE.has((error as NodeJS.ErrnoException).code)) return undefined;
    throw error;
  }
}

export function loadToolchain(): Toolchain {
  return { runtime: loadRuntime(), readLibrary };
}

export function loadLoaderTemplate(): LoaderTemplate {
  return JSON.parse(readFileSync(LOADER_TEMPLATE_PATH, "utf8")) as LoaderTemplate;
}
