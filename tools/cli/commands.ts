/** The grammar of the command line. */
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Command, CommanderError, InvalidArgumentError, Option } from "commander";
import { PACKAGE_ROOT } from "../build/assets.js";
import { LARGEST_STACK_SIZE } from "../host/node/launch.js";
import { MEBIBYTE } from "../host/node/threads.js";
import { runRepl } from "../repl/start.js";
import { buildFile } from "./build.js";
import { checkFiles } from "./check.js";
import type { CheckRequest } from "./check.js";
import { readUserFile } from "./files.js";
import { isBuiltModule, runFile } from "./run.js";
import type { RunRequest } from "./run.js";
import { EXIT_SUCCESS, EXIT_USAGE, printError, printToStandardError, printToStandardOutput } from "./terminal.js";

interface CompileFlags {
  readonly O?: "0";
  readonly stackSize?: number;
  readonly maxMemory?: number;
  readonly gcStress?: true;
  readonly verifyTypes?: true;
}

interface RunFlags extends CompileFlags {
  readonly cache: boolean;
}

interface ReplFlags extends CompileFlags {
  readonly lang: string;
}

interface BuildFlags extends CompileFlags {
  readonly output?: string;
  readonly target: "wasi" | "js";
  readonly emit?: "ast" | "ir" | "wat";
  readonly export?: string[];
  readonly strip?: true;
  readonly explain?: true;
}

const UNITS = { "": 1, K: 1024, M: MEBIBYTE, G: 1024 * MEBIBYTE };

const EXAMPLES = `
Examples:
  aria hello.aria one two    run a program with two arguments
  aria build hello.aria      write hello.wasm, which wasmtime can run too
  aria                       try things out, one input at a time
  aria help run              list the options of a command`;

/** Gives the exit status. */
export async function runCommandLine(words: readonly string[]): Promise<number> {
  let status = EXIT_SUCCESS;
  const { version } = JSON.parse(readFileSync(join(PACKAGE_ROOT, "package.json"), "utf8")) as { version: string };
  const aria = new Command("aria")
    .description("Compiles Aria programs to WebAssembly and runs them. `aria FILE` is short for `aria run FILE`.")
    .version(version, "-V, --version", "print the version")
    .helpOption("-h, --help", "print this help")
    .helpCommand("help [command]", "print the help of a command")
    .addHelpText("after", EXAMPLES)
    .enablePositionalOptions()
    .exitOverride()
    .configureOutput({
      writeOut: printToStandardOutput,
      writeErr: printToStandardError,
      outputError: (message) =>
        printError(
          message
            .replace(/^error: /, "")
            .trim()
            .replaceAll("\n", " "),
        ),
    });

  withCompileOptions(aria.command("run"))
    .description("compile and run a program, or run a built module")
    .argument("<file>", "a .aria, .ari or .wasm file")
    .argument("[args...]", "the program's arguments: everything after the file")
    .option("--no-cache", "neither use nor fill the compile cache")
    .passThroughOptions()
    .action(async (file: string, args: string[], flags: RunFlags, command: Command) => {
      status = await run(file, args, flags, command);
    });

  withCompileOptions(aria.command("build"))
    .description("compile a program to a .wasm module")
    .argument("<file>", "a .aria or .ari file")
    .option("-o, --output <path>", "where to write, or - for standard output (default: NAME.wasm; text is printed)")
    .addOption(
      new Option("--target <host>", "what runs the module; js also writes a loader")
        .choices(["wasi", "js"])
        .default("wasi"),
    )
    .option(
      "--export <function>",
      "let the host call this function; can be repeated (default: none for wasi, all for js)",
      (name, earlier: string[] = []) => [...earlier, name],
    )
    .addOption(new Option("--emit <stage>", "print a stage instead of the module").choices(["ast", "ir", "wat"]))
    .addOption(new Option("--explain", "print what stayed dynamic or allocates in loops, and why").conflicts("emit"))
    .option("--strip", "leave out source lines and function names")
    .action(async (file: string, flags: BuildFlags) => {
      const { output, target, strip, stackSize } = flags;
      const product = flags.explain ? "explanation" : (flags.emit ?? "wasm");
      const exports = flags.export ?? (target === "js" ? "all" : undefined);
      const settings = { ...toSettings(flags), target, exports, strip, stackSize } as const;
      status = await buildFile(file, { product, output, settings });
    });

  aria
    .command("check")
    .description("report what is certain to go wrong, without running anything")
    .argument("<files...>", ".aria or .ari files; one without a main function is a library")
    .option("--prove", "also refuse each loop, index, divisor, unwrap and assertion that is not proved safe")
    .option("--json", "print the reports as JSON on standard output")
    .action(async (files: string[], request: CheckRequest) => {
      status = await checkFiles(files, request);
    });

  withCompileOptions(aria.command("repl"))
    .description("run inputs one at a time; `aria` alone does the same")
    .addOption(new Option("--lang <language>", "the language of the inputs").choices(["aria", "ari"]).default("aria"))
    .action(async (flags: ReplFlags) => {
      const { maxMemory, stress, verify } = toSettings(flags);
      status = await runRepl({ language: flags.lang, stackSize: flags.stackSize, maxMemory, stress, verify }, version);
    });

  try {
    const implied = words.length === 0 ? ["repl"] : impliesRun(words[0]) ? ["run"] : [];
    await aria.parseAsync([...implied, ...words], { from: "user" });
    return status;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT_SUCCESS : EXIT_USAGE;
    throw error;
  }
}

/** A bare word that names no file is left to the parser, which suggests the command that was meant. */
function impliesRun(first: string): boolean {
  if (/^(run|build|check|repl|help|-h|--h.*|-V|--vers.*)$/.test(first)) return false;
  return !/^\w+$/.test(first) || existsSync(first);
}

function run(file: string, args: readonly string[], flags: RunFlags, command: Command): Promise<number> {
  const request: RunRequest = { settings: toSettings(flags), stackSize: flags.stackSize, cache: flags.cache };
  const content = readUserFile(file);
  if (isBuiltModule(file, content) && Object.values(request.settings).some((value) => value !== undefined)) {
    command.error(`${file} is already built: of the options, only --stack-size applies to it`);
  }
  return runFile(file, args, request, content);
}

function withCompileOptions(command: Command): Command {
  return command
    .addOption(new Option("-O <level>", "-O0 infers no types: slower code that assumes nothing").choices(["0"]))
    .option(
      "--stack-size <size>",
      "native stack for recursion, such as 8M",
      sizeBetween(64 * UNITS.K, LARGEST_STACK_SIZE),
    )
    .option(
      "--max-memory <size>",
      "the most memory the program may use, such as 512M",
      sizeBetween(UNITS.M, 4 * UNITS.G),
    )
    .option("--gc-stress", "collect garbage at every safepoint, to test the compiler")
    .option("--verify-types", "check every inferred type at run time, to test the compiler");
}

/** Flags that were not given stay undefined, so that they leave no mark on the cache's key. */
function toSettings(flags: CompileFlags): RunRequest["settings"] {
  return { mode: flags.O && "open", maxMemory: flags.maxMemory, stress: flags.gcStress, verify: flags.verifyTypes };
}

function sizeBetween(least: number, most: number): (text: string) => number {
  return (text) => {
    const match = /^(\d+(?:\.\d+)?)(?:([KMG])(?:I?B)?)?$/.exec(text.toUpperCase());
    if (match === null) throw new InvalidArgumentError("Give a number of bytes, with K, M or G after it if you like.");
    const size = Math.floor(Number(match[1]) * UNITS[(match[2] ?? "") as keyof typeof UNITS]);
    if (size >= least && size <= most) return size;
    throw new InvalidArgumentError(`It must be from ${formatSize(least)} to ${formatSize(most)}.`);
  };
}

function formatSize(size: number): string {
  const [unit, scale] = Object.entries(UNITS).findLast(([, scale]) => size % scale === 0) ?? ["", 1];
  return `${size / scale}${unit}`;
}
