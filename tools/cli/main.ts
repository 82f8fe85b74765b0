/** The `aria` command. What this file imports statically is all that a cached run loads, so it is kept small. */
import { isFailure, messageOf } from "../host/failure.js";
import { runFile } from "./run.js";
import { EXIT_FAILURE, printError } from "./terminal.js";

/** `aria FILE` and `aria run FILE` need no parser. A file without a dot may be a misspelt command, so that takes one. */
async function main(words: readonly string[]): Promise<number> {
  const [file, ...args] = words[0] === "run" ? words.slice(1) : words;
  if (file?.includes(".") && !file.startsWith("-")) return runFile(file, args, { settings: {}, cache: true });
  const { runCommandLine } = await import("./commands.js");
  return runCommandLine(words);
}

function report(error: unknown): number {
  printError(isFailure(error) ? error.message : `internal error (${messageOf(error)}); this is a bug in aria-wasm`);
  if (process.env.ARIA_DEBUG && !isFailure(error)) console.error(error);
  return EXIT_FAILURE;
}

// All output is written synchronously, so there is nothing to wait for.
void main(process.argv.slice(2))
  .catch(report)
  .then((status) => process.exit(status));
