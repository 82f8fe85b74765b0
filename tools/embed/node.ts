/** `aria-wasm/node`: lets an embedded module reach parts of the machine, of which it has none by default. */
import { realpathSync, statSync } from "node:fs";
import { HOST_IMPORT_MODULE, WASI_IMPORT_MODULE } from "../../compiler/host-interface.js";
import { nodeClock } from "../host/node/clock.js";
import { reasonOf } from "../host/node/errors.js";
import { pairsOf, serviceImports, type Services } from "../host/services/bridge.js";
import { nodeServices } from "../host/services/node.js";
import { createWasi } from "../host/wasi/index.js";
import type { Preopen, System } from "../host/wasi/system.js";
import type { Grants } from "../loader/api.js";
import { confinedFileSystem } from "./confine.js";

export type { Grants };

export interface Folder {
  readonly path: string;
  readonly readOnly?: boolean;
}

export interface GrantOptions {
  /** The real folders, by the names that the program knows them by. Relative paths start in the one named `.`. */
  readonly folders?: Readonly<Record<string, string | Folder>>;
  /** The names of the variables of this process to pass on, or true for all. */
  readonly env?: boolean | readonly string[];
  /** Lets `system` run commands. A command is not confined: it can do all that this process can. */
  readonly commands?: boolean;
  /** Lets `aria.network` reach every server that this process can. */
  readonly network?: boolean;
  /** Tells the local time zone and the operating system. */
  readonly machine?: boolean;
}

const OPTION_NAMES: readonly string[] = ["folders", "env", "commands", "network", "machine"];

/** The loader serves the streams itself. */
const UNUSED: Omit<System, "preopens"> = {
  args: [],
  env: {},
  stdin: { terminal: false, read: () => 0 },
  stdout: { terminal: false, eager: false, write() {} },
  stderr: { terminal: false, eager: false, write() {} },
  clock: nodeClock,
  fillRandom: (bytes) => process.getBuiltinModule("node:crypto").randomFillSync(bytes),
};

/** Gives the `grants` option of `load`. Any number of instances can share it. */
export function grant(options: GrantOptions): Grants {
  const unknown = Object.keys(options).find((name) => !OPTION_NAMES.includes(name));
  if (unknown !== undefined) throw new TypeError(`there is no grant '${unknown}', only ${OPTION_NAMES.join(", ")}`);
  const { folders = {}, env = false } = options;
  if (typeof folders !== "object" || Array.isArray(folders)) {
    throw new TypeError(`folders must be an object such as { ".": "/path/to/folder" }`);
  }
  const opened = Object.entries(folders).map(([name, folder]) => openFolder(name, folder));
  const workingFolder = opened.find(({ name }) => name === ".")?.root;
  const names = env === true ? Object.keys(process.env) : env || [];
  return {
    env: Object.fromEntries(names.map((name) => [name, process.env[name]])),
    connect(instance) {
      const memory = instance.memory as () => WebAssembly.Memory;
      const wasi = createWasi({ ...UNUSED, preopens: opened }, memory);
      const services = grantedServices(options, nodeServices(instance.env, workingFolder));
      return {
        imports: { [WASI_IMPORT_MODULE]: wasi.imports, [HOST_IMPORT_MODULE]: { ...serviceImports(services, memory) } },
        close: wasi.close,
      };
    },
  };
}

function openFolder(name: string, folder: string | Folder): Preopen & { readonly root: string } {
  const { path, readOnly = false } = typeof folder === "string" ? { path: folder } : folder;
  let root: string;
  try {
    root = realpathSync.native(path);
  } catch (error) {
    throw new Error(`cannot grant ${path}: ${reasonOf(error)}`, { cause: error });
  }
  if (!statSync(root).isDirectory()) throw new Error(`cannot grant ${path}: it is not a folder`);
  return { name, root, path: ".", fileSystem: confinedFileSystem(root, readOnly) };
}

/** The services that take a path are never granted, because no folder confines them. */
function grantedServices({ commands, network, machine }: GrantOptions, all: Required<Services>): Services {
  // A zone can be the name of any file.
  const withoutFiles = (changes: readonly string[]): string[] =>
    pairsOf(changes)
      .filter(([name, value]) => name === "TZ" && !/^:?\/|\.\./.test(value))
      .flat();
  return {
    ...(commands === true && { process: all.process }),
    ...(network === true && { http: all.http }),
    ...(machine === true && { platform: all.platform, time_zone: (changes) => all.time_zone(withoutFiles(changes)) }),
  };
}
