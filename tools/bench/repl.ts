/** Times the inputs of a typical session, after the rehearsals that an idle terminal has time for. */
import { readFileSync } from "node:fs";
import { memoryInput, MemoryOutput } from "../host/node/streams.js";
import { Interruption } from "../repl/interruption.js";

const INPUTS = [
  "1 + 2",
  "val list = [3, 1, 2]",
  "func fib(n) = n < 2 ? n : fib(n - 1) + fib(n - 2)",
  "fib(30)",
  "struct Point { type func new(x) = alloc(This) { .x }; func norm() = this.x * this.x; }",
  "Point.new(3).norm()",
  '"{0} and {1}".format(1, 2.5)',
  "import Map from aria.structures.map",
  "val map = Map.new(); map[1] = 2",
  "list.quicksort()",
  "list.quicksort()",
];
const STACK_SIZE = 256 * 1024;

/** In milliseconds. Unlike the clock, it is not inflated by other work on the machine. Only Linux tells it. */
function threadTime(): number {
  if (process.platform !== "linux") return NaN;
  return Number(readFileSync("/proc/thread-self/schedstat", "utf8").split(" ")[0]) / 1e6;
}

async function time<Result>(label: string, step: () => Result | Promise<Result>): Promise<Result> {
  const [clock, busy] = [performance.now(), threadTime()];
  const result = await step();
  const figures = [threadTime() - busy, performance.now() - clock].map((figure) => figure.toFixed(0).padStart(7));
  console.log(`${figures.join(" ")}  ${label}`);
  return result;
}

console.log(" CPU ms wall ms");
const [stdout, stderr] = [new MemoryOutput(), new MemoryOutput()];
const streams = { stdin: memoryInput(new Uint8Array()), stdout, stderr, flush() {} };
const repl = await time("(start)", async () => {
  const { Repl } = await import("../repl/repl.js");
  return new Repl(
    { language: "aria", stackSize: STACK_SIZE },
    { ...streams, env: {}, interruption: new Interruption() },
  );
});
await time("(rehearsals)", () => {
  while (repl.rehearse());
});
for (const input of INPUTS) await time(input, () => repl.takeLine(input));
if (stderr.text() !== "") throw new Error(stderr.text());
