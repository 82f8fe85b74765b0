/** Builds the playground and the canvas example into a folder of static files, which works under any path. */
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, sep } from "node:path";
import { build, type Plugin, preview } from "vite";
import { LIBRARY_FOLDER, loadRuntime, PACKAGE_ROOT } from "../build/assets.js";
import type { PackedToolchain } from "./workers/protocol.js";

const TOOLCHAIN_NAME = "virtual:toolchain";
/** Marks a folder as ours to empty. */
const MARK_FILE = ".aria-playground";
/** Binaryen's, which no splitting would lessen. */
const LARGEST_CHUNK_KILOBYTES = 20_000;

function packToolchain(): PackedToolchain {
  const paths = readdirSync(LIBRARY_FOLDER, { recursive: true, encoding: "utf8" }).filter((path) =>
    /\.aria?$/.test(path),
  );
  const { binary, ...runtime } = loadRuntime();
  return {
    runtime,
    binary: Buffer.from(binary).toString("base64"),
    library: paths.sort().map((path) => [path.replaceAll(sep, "/"), readFileSync(join(LIBRARY_FOLDER, path), "utf8")]),
  };
}

const toolchainModule = (): Plugin => ({
  name: "toolchain",
  resolveId: (source) => (source === TOOLCHAIN_NAME ? `\0${source}` : undefined),
  load: (id) => (id === `\0${TOOLCHAIN_NAME}` ? `export default ${JSON.stringify(packToolchain())};` : undefined),
});

export async function buildSite(folder: string): Promise<void> {
  const mark = join(folder, MARK_FILE);
  if (existsSync(folder) && readdirSync(folder).length > 0 && !existsSync(mark)) {
    throw new Error(`refusing to replace ${folder}, which holds other files than a playground`);
  }
  const common = { base: "./", logLevel: "error" } as const;
  try {
    await build({
      ...common,
      root: join(PACKAGE_ROOT, "tools/playground"),
      configFile: false,
      worker: { format: "es", plugins: () => [toolchainModule()] },
      build: { outDir: folder, emptyOutDir: true, chunkSizeWarningLimit: LARGEST_CHUNK_KILOBYTES },
    });
  } finally {
    mkdirSync(folder, { recursive: true });
    writeFileSync(mark, "");
  }
  await build({ ...common, root: join(PACKAGE_ROOT, "examples/canvas"), build: { outDir: join(folder, "canvas") } });
}

export interface Server {
  readonly url: string;
  close(): Promise<void>;
}

/** Serves a folder as a static host would, to this machine alone. */
export async function serveSite(folder: string, { port = 0, base = "/" } = {}): Promise<Server> {
  const server = await preview({
    configFile: false,
    logLevel: "error",
    appType: "mpa",
    base,
    build: { outDir: folder },
    preview: { host: "127.0.0.1", port },
  });
  return { url: server.resolvedUrls!.local[0], close: () => server.close() };
}
