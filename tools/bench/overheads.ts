/** What the toolchain costs apart from the program's own work: module size, start-up and compile time. */
import { statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { PACKAGE_ROOT } from "../build/assets.js";
import { measure, timeProcess } from "./measure.js";
import type { Trial } from "./measure.js";
import { ariaTrial } from "./peers.js";

export type Row = readonly [measure: string, figure: string];

/** Start-up is short and noisy, so it is sampled this many times as often as anything else. */
const START_UP_REPEATS = 5;

async function medianSeconds(runs: number, ...trials: Trial[]): Promise<number[]> {
  const results = await measure(new Map(trials.entries()), runs);
  return [...results.values()].map((result) => {
    if (result instanceof Error) throw result;
    return result.seconds;
  });
}

function comparison(seconds: number, baseline: number): string {
  return `${Math.round(seconds * 1000)} ms against ${Math.round(baseline * 1000)} ms: ${(seconds / baseline).toFixed(2)}`;
}

function save(scratch: string, name: string, source: string): string {
  const path = join(scratch, name);
  writeFileSync(path, source);
  return path;
}

export async function measureStartUp(scratch: string, runs: number): Promise<Row[]> {
  const hello = save(scratch, "hello.aria", 'func main() {\n    println("Hello, world");\n}\n');
  const module = join(scratch, "hello.wasm");
  await ariaTrial(scratch, "build", hello, "-o", module)();
  await ariaTrial(scratch, hello)();

  const node = (script: string) => () => timeProcess([process.execPath, "-e", script], { cwd: PACKAGE_ROOT });
  let coldCaches = 0;
  const firstRun: Trial = () => ariaTrial(join(scratch, `cold-${coldCaches++}`), hello)();
  const [first, binaryen] = await medianSeconds(runs, firstRun, node('import("binaryen")'));
  const [cached, bare] = await medianSeconds(runs * START_UP_REPEATS, ariaTrial(scratch, hello), node("0"));
  return [
    ["Hello world, default build", `${statSync(module).size} bytes`],
    ["Hello world, first run, against `node -e 'import(\"binaryen\")'`", comparison(first, binaryen)],
    ["Hello world, cached, against `node -e 0`", comparison(cached, bare)],
  ];
}

export async function measureCompileTime(scratch: string, runs: number): Promise<Row[]> {
  const builds = [0, 1000, 10_000].map((lines) => {
    const source = save(scratch, `lines-${lines}.aria`, programOfLength(lines));
    return ariaTrial(scratch, "build", source, "-o", join(scratch, "lines.wasm"));
  });
  const [empty, short, long] = await medianSeconds(runs, ...builds);
  return [
    ["`aria build`, 10,000 lines against 1,000", comparison(long, short)],
    ["The same, less the time for an empty program", comparison(long - empty, short - empty)],
  ];
}

/** Ordinary code, all of it reachable, in parts that differ enough not to be merged. */
function programOfLength(lines: number): string {
  const part = (n: number): string => `
struct Account${n} {
    type func new(name) = alloc(This) { .name, .entries = [] };
    func add(amount) { this.entries.append(amount * ${n + 2}); }
    func total() {
        val sum = 0;
        for entry in this.entries { sum += entry; }
        return sum;
    }
}
enum Verdict${n} { case Low, case High(Int) }
func audit${n}(limit) {
    val account = Account${n}.new("account ${n}");
    val step = |x| => x % ${n + 3};
    while account.entries.len() < limit { account.add(step(account.entries.len())); }
    val verdict = account.total() > ${n} ? Verdict${n}::High(account.total()) : Verdict${n}::Low;
    match verdict {
        case High(total) => { return account.name + " " + prettyprint(total); }
    } else { return account.name; }
}
println(audit${n}(cmdline_arguments().len() + 3));`;
  const parts = Math.round(lines / (part(0).split("\n").length - 1));
  return Array.from({ length: parts }, (_, n) => part(n)).join("");
}
