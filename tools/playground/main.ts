/** `npm run playground`: builds the site, and serves it unless it is wanted as files. */
import { join, resolve } from "node:path";
import { Command, InvalidArgumentError } from "commander";
import { PACKAGE_ROOT } from "../build/assets.js";
import { messageOf } from "../host/failure.js";
import { buildSite, serveSite } from "./site.js";

const SITE_FOLDER = join(PACKAGE_ROOT, "dist/playground");

function parsePort(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) > 0xffff) throw new InvalidArgumentError("A port is from 0 to 65535.");
  return Number(text);
}

const { build, port } = new Command("npm run playground --")
  .option("--build [folder]", "only write the static files, by default to dist/playground")
  .option("--port <number>", "the first port to try", parsePort, 4173)
  .parse()
  .opts<{ build?: string | true; port: number }>();

try {
  // npm runs a script in the package's root, and notes where it was called.
  const folder = typeof build === "string" ? resolve(process.env.INIT_CWD ?? ".", build) : SITE_FOLDER;
  console.log("Building the playground...");
  await buildSite(folder);
  console.log(build ? `Wrote ${folder}` : `Open ${(await serveSite(folder, { port })).url}`);
} catch (error) {
  console.error(`Error: ${error instanceof Error ? error.message : messageOf(error)}`);
  process.exitCode = 1;
}
