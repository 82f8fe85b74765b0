/** The real services. Each fetches the parts of Node that it needs when it is first called. */
import type { System } from "../wasi/system.js";
import { pairsOf } from "./bridge.js";
import type { Services } from "./bridge.js";
import { sendRequest } from "./http/client.js";
import { birthTime, copyPermissions, platform, runCommand } from "./machine.js";
import { createZoneReader } from "./time-zone.js";

export type Environment = System["env"];

/** `env` and `cwd` are those that the program was started with. `whileWaiting` may throw to give up a request. */
export function nodeServices(env: Environment, cwd?: string, whileWaiting?: () => void): Required<Services> {
  const readZone = createZoneReader();
  const environmentAfter = (changes: readonly string[]): Environment => ({
    ...env,
    ...Object.fromEntries(pairsOf(changes)),
  });
  // Joined by hand, since normalising would change the meaning of `link/..`.
  const locate = (path: string): string => (cwd === undefined || path.startsWith("/") ? path : `${cwd}/${path}`);

  return {
    process: ([command, ...changes]) => runCommand(command, environmentAfter(changes), cwd),
    http([method, url, timeout, body, headerCount, ...rest]) {
      const headerFields = Number(headerCount) * 2;
      const headers = pairsOf(rest.slice(0, headerFields));
      const changed = environmentAfter(rest.slice(headerFields));
      return sendRequest({ method, url, headers, body, timeout: Number(timeout), env: changed }, whileWaiting);
    },
    time_zone(changes) {
      const setting = new Map(pairsOf(changes)).get("TZ") ?? env.TZ;
      const { offset, abbreviation } = readZone(setting)(Date.now() / 1000);
      return [String(Math.trunc(offset / 60)), abbreviation];
    },
    platform,
    birth_time: ([path]) => birthTime(locate(path)),
    copy_permissions: ([from, to]) => copyPermissions(locate(from), locate(to)),
  };
}
