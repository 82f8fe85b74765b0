/** `aria-wasm/vite`: makes `import { load } from "./geometry.aria"` give what the loader of `--target js` exports. */
import { basename, extname, resolve } from "node:path";
import { type Environment, isFileLoadingAllowed, type Plugin } from "vite";
import { compileForJavaScript, type JavaScriptOptions } from "../api/index.js";
import { importFoldersFrom } from "../api/paths.js";
import { loadLoaderTemplate } from "../build/assets.js";
import { writeDeclarations } from "./declarations.js";
import { importedModule, inlineSource, LOADER_NAME, sharedLoader } from "./modules.js";
import { toLog } from "./report.js";

export interface AriaPluginOptions extends Pick<JavaScriptOptions, "mode" | "strip" | "maxMemory" | "stackSize"> {
  /** Searched for imports before the folders of `ARIA_LIB_DIR`. They are relative to Vite's root. */
  readonly importFolders?: readonly string[];
  /** Writes the exact types of each imported `NAME.aria` to `NAME.aria.d.ts`. */
  readonly declarations?: boolean;
}

/** A file with a query, such as `?raw` or `?url`, is left to Vite. */
const SOURCE = /^[^\0?]*\.aria?$/;
const LOADER_ID = `\0${LOADER_NAME}`;

interface Compilation {
  /** Includes the places where an import was looked for in vain, since a new file there changes the result. */
  readonly files: readonly string[];
  readonly failed: boolean;
}

export default function aria({ declarations, importFolders = [], ...settings }: AriaPluginOptions = {}): Plugin {
  const compilations = new WeakMap<Environment, Map<string, Compilation>>();
  function compilationsOf(environment: Environment): Map<string, Compilation> {
    if (!compilations.has(environment)) compilations.set(environment, new Map());
    return compilations.get(environment)!;
  }
  let watch: ((files: readonly string[]) => void) | undefined;

  return {
    name: "aria-wasm",

    configureServer({ watcher }) {
      watch = (files) => watcher.add(files);
    },

    resolveId: (source) => (source === LOADER_NAME ? LOADER_ID : undefined),

    async load(id) {
      if (id === LOADER_ID) return sharedLoader(loadLoaderTemplate());
      if (!SOURCE.test(id)) return undefined;
      const { config, mode } = this.environment;
      const isBuild = mode === "build";
      const forBrowser = config.consumer === "client";
      // Vite applies `server.fs` only to the files that it reads itself.
      if (!isBuild && forBrowser && !isFileLoadingAllowed(config, id)) return undefined;

      const { output, diagnostics, files } = await compileForJavaScript(id, {
        ...settings,
        effort: isBuild ? "thorough" : "quick",
        importFolders: [...importFolders.map((name) => resolve(config.root, name)), ...importFoldersFrom(process.env)],
      });
      compilationsOf(this.environment).set(id, { files: [id, ...files], failed: output === undefined });
      // The dev server would take a watched file for an import, which must exist.
      if (isBuild) files.forEach((file) => this.addWatchFile(file));
      else watch?.(files);

      if (output === undefined) return this.error(toLog(diagnostics, id, files));
      for (const warning of diagnostics) this.warn(toLog([warning], id, files));
      const complaint = declarations ? writeDeclarations(id, output.declarations) : undefined;
      if (complaint !== undefined) this.warn(complaint);

      // A build for a server emits no assets.
      if (!isBuild || !forBrowser) return importedModule(inlineSource(output.module));
      const asset = this.emitFile({ type: "asset", name: `${basename(id, extname(id))}.wasm`, source: output.module });
      // Vite's own placeholder. The bundler's `ROLLUP_FILE_URL` needs a `document` under Vite 7, which a worker lacks.
      return importedModule(`"__VITE_ASSET__${asset}__"`);
    },

    hotUpdate({ file, modules }) {
      const { moduleGraph, hot } = this.environment;
      const affected = [...compilationsOf(this.environment)].filter(([, { files }]) => files.includes(file));
      if (affected.length === 0) return undefined;
      const stale = new Set([...modules, ...affected.flatMap(([id]) => moduleGraph.getModuleById(id) ?? [])]);
      if (!affected.some(([, { failed }]) => failed)) return [...stale];
      // A page that has failed to load has nothing that could take an update.
      for (const module of stale) moduleGraph.invalidateModule(module);
      hot.send({ type: "full-reload" });
      return [];
    },
  };
}
