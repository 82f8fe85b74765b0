/** Finds conformance cases and reads what they expect. tests/cases/README.md describes the format. */
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import type { RunResult } from "../host/node/program.js";

export interface Case {
  readonly path: string;
  readonly args: readonly string[];
  readonly input: string;
  readonly env: Readonly<Record<string, string>>;
  readonly needs: readonly string[];
  readonly status: number;
  readonly stdout: string;
  /** Standard error must contain each of these. */
  readonly stderr: readonly string[];
}

function outputPath(source: string): string {
  return source.replace(/\.aria?$/, ".out");
}

/** `place` is one case, or a folder that is searched to any depth. */
export function findCases(place: string): Case[] {
  if (!statSync(place).isDirectory()) return [readCase(resolve(place))];
  return readdirSync(place, { recursive: true, encoding: "utf8" })
    .map((name) => resolve(join(place, name)))
    .filter((path) => /\.aria?$/.test(path) && existsSync(outputPath(path)))
    .sort()
    .map(readCase);
}

function readCase(path: string): Case {
  const directives = [...new TextDecoder().decode(readFileSync(path)).matchAll(/^(?:#|\/\/)> (\w+): ?(.*?)\r?$/gm)];
  const values = (wanted: string): string[] =>
    directives.filter(([, key]) => key === wanted).map(([, , value]) => value.replaceAll("{dir}", dirname(path)));
  const env = values("env").map((pair) => pair.split(/=(.*)/s, 2) as [string, string]);
  return {
    path,
    args: values("args").flatMap((line) => line.split(" ")),
    input: values("stdin")
      .map((line) => `${line}\n`)
      .join(""),
    env: { TZ: "UTC", NO_COLOR: "1", ...Object.fromEntries(env) },
    needs: values("needs"),
    status: Number(values("exit")[0] ?? 0),
    stdout: readFileSync(outputPath(path), "utf8"),
    stderr: values("stderr"),
  };
}

/** How a run departs from what the case expects, if it does. */
export function findFault(expected: Case, actual: RunResult): string | undefined {
  const fault = compareOutput(expected.stdout, actual.stdout) ?? compareEnding(expected, actual);
  return fault === undefined ? undefined : `${fault}\n${actual.stderr}`.trimEnd();
}

function compareOutput(expected: string, actual: string): string | undefined {
  if (actual === expected) return undefined;
  const [wanted, got] = [expected.split("\n"), actual.split("\n")];
  let line = 0;
  while (wanted[line] === got[line]) line++;
  const show = (text: string | undefined): string => (text === undefined ? "nothing" : JSON.stringify(text));
  return `stdout line ${line + 1}: got ${show(got[line])}, expected ${show(wanted[line])}`;
}

function compareEnding(expected: Case, { status, stderr }: RunResult): string | undefined {
  if (stderr.includes("this is a bug in aria-wasm")) return "internal error";
  if (status !== expected.status) return `exit status ${status}, expected ${expected.status}`;
  const missing = expected.stderr.find((text) => !stderr.includes(text));
  return missing === undefined ? undefined : `stderr lacks ${JSON.stringify(missing)}`;
}
