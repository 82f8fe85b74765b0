/** The ways of running a workload. */
import { existsSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { ARIA_COMMAND, findProgram, findWasmtime } from "../conformance/processes.js";
import type { Chromium } from "./chromium.js";
import { timeProcess } from "./measure.js";
import type { Sample, Trial } from "./measure.js";

export const PEER_TITLES = {
  aria: "Aria",
  wasmtime: "Aria, wasmtime",
  chromium: "Aria, Chromium",
  O0: "Aria -O0",
  ari: ".ari",
  node: "JavaScript",
  luajit: "LuaJIT",
  gcc: "C",
} as const;
export type PeerName = keyof typeof PEER_TITLES;

export interface Workload {
  /** The path of its sources, without the extension. */
  readonly stem: string;
  readonly size: number;
  /** A size for a quick run, which fills compile caches. */
  readonly small: number;
}

/** Builds and warms what a trial needs. Gives undefined if the workload was not written for this peer. */
export type Peer = (workload: Workload) => Promise<Trial | undefined>;

export interface Peers {
  /** A string says why a peer is absent. */
  readonly byName: ReadonlyMap<PeerName, Peer | string>;
  close(): Promise<void>;
}

function timeAria(scratch: string, words: readonly string[], input?: string): Promise<Sample> {
  const env = { ARIA_CACHE_DIR: join(scratch, "cache") };
  return timeProcess([process.execPath, ARIA_COMMAND, ...words], { env, input });
}

export function ariaTrial(scratch: string, ...words: string[]): Trial {
  return () => timeAria(scratch, words);
}

/** The peer, for the workloads that have a source with this extension. */
function writtenIn(extension: string, peer: Peer): Peer {
  return async (workload) => (existsSync(workload.stem + extension) ? peer(workload) : undefined);
}

/** What is built goes into the folder `scratch`. */
export function findPeers(scratch: string): Peers {
  let browser: Chromium | undefined;

  async function buildModule({ stem }: Workload): Promise<string> {
    const module = join(scratch, `${basename(stem)}.wasm`);
    if (!existsSync(module)) await ariaTrial(scratch, "build", `${stem}.aria`, "-o", module)();
    return module;
  }

  function ariaRun(...options: string[]): Peer {
    return writtenIn(".aria", async ({ stem, size, small }) => {
      await ariaTrial(scratch, ...options, `${stem}.aria`, `${small}`)();
      return ariaTrial(scratch, ...options, `${stem}.aria`, `${size}`);
    });
  }

  // That language has no command-line arguments.
  const ari = writtenIn(".ari", async ({ stem, size, small }) => {
    await timeAria(scratch, [`${stem}.ari`], `${small}\n`);
    return () => timeAria(scratch, [`${stem}.ari`], `${size}\n`);
  });

  function script(interpreter: string, extension: string): Peer {
    return writtenIn(
      extension,
      async ({ stem, size }) =>
        () =>
          timeProcess([interpreter, stem + extension, `${size}`]),
    );
  }

  const wasmtime =
    (command: string): Peer =>
    async (workload) => {
      const module = await buildModule(workload);
      await timeProcess([command, module, `${workload.small}`]);
      return () => timeProcess([command, module, `${workload.size}`]);
    };

  const chromium =
    (command: string): Peer =>
    async (workload) => {
      const module = readFileSync(await buildModule(workload));
      const { Chromium } = await import("./chromium.js");
      const started = (browser ??= await Chromium.launch(command));
      return () => started.time(module, [`${workload.size}`]);
    };

  const gcc =
    (command: string): Peer =>
    async ({ stem, size }) => {
      if (!existsSync(`${stem}.c`)) return undefined;
      const program = join(scratch, basename(stem));
      await timeProcess([command, "-O2", "-o", program, `${stem}.c`, "-lm"]);
      return () => timeProcess([program, `${size}`]);
    };

  function ifInstalled(name: PeerName, peer: (command: string) => Peer, command = findProgram(name)) {
    return [name, command === undefined ? `${name} is not on PATH` : peer(command)] as const;
  }

  return {
    byName: new Map<PeerName, Peer | string>([
      ["aria", ariaRun()],
      ifInstalled("wasmtime", (command) => writtenIn(".aria", wasmtime(command)), findWasmtime()),
      ifInstalled("chromium", (command) => writtenIn(".aria", chromium(command))),
      ["O0", ariaRun("-O0")],
      ["ari", ari],
      ["node", script(process.execPath, ".js")],
      ifInstalled("luajit", (command) => script(command, ".lua")),
      ifInstalled("gcc", gcc),
    ]),
    close: async () => browser?.close(),
  };
}
