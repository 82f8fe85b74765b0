/** What a call across the JavaScript boundary costs, in this process. */
import { renderDiagnostics } from "../../compiler/diagnostics/render.js";
import { compileForJavaScript } from "../api/index.js";
import { load } from "../loader/index.js";
import type { Row } from "./overheads.js";

const SOURCE = `
import host from aria.host;

struct Counter {
    func add(step: Int) {
        this.count += step;
        return this.count;
    }
}

func area(width: Float, height: Float) = width * height;
func add(a, b) = a + b;
func greet(name: String) = "Hello, " + name;
func same(items: List) = items;
func counter() = alloc(Counter) { .count = 0 };
func draw(times: Int) {
    while times > 0 {
        host.draw(times, 0.5);
        times -= 1;
    }
}
`;

/** Long enough for the clock, and for the engine to optimise both sides. */
const SAMPLE_SECONDS = 0.2;
const FIRST_BATCH = 1000;

interface Counter {
  add(step: number): number;
  dispose(): void;
}

/** Makes `count` calls. */
type Batch = (count: number) => void;

function cpuSeconds(batch: Batch, count: number): number {
  const start = process.cpuUsage();
  batch(count);
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1e6;
}

function nanosecondsPerCall(batch: Batch, runs: number): number {
  let count = FIRST_BATCH;
  while (cpuSeconds(batch, count) < SAMPLE_SECONDS) count *= 2;
  const samples = Array.from({ length: runs }, () => cpuSeconds(batch, count)).sort((a, b) => a - b);
  return (samples[runs >> 1] / count) * 1e9;
}

export async function measureCalls(_scratch: string, runs: number): Promise<Row[]> {
  const { output, diagnostics } = await compileForJavaScript("calls.aria", { sources: { "calls.aria": SOURCE } });
  if (output === undefined) throw new Error(renderDiagnostics(diagnostics, { colour: false }));
  const { exports } = await load({ module: output.module, host: { draw() {} } });
  const newCounter = exports.counter as unknown as () => Counter;
  const counter = newCounter();
  const numbers = Array.from({ length: 100 }, (_, at) => at + 0.5);
  const repeat =
    (call: (at: number) => unknown): Batch =>
    (count) => {
      for (let at = 0; at < count; at++) call(at);
    };
  const batches: [string, Batch][] = [
    ["two annotated Floats", repeat((at) => exports.area(at, 0.5))],
    ["two numbers without annotations", repeat((at) => exports.add(at, 1))],
    ["a short String each way", repeat(() => exports.greet("world"))],
    ["a List of 100 Floats each way", repeat(() => exports.same(numbers))],
    ["a method of a handle", repeat(() => counter.add(1))],
    ["making and disposing a handle", repeat(() => newCounter().dispose())],
    ["Aria calling the host with two numbers", (count) => exports.draw(count)],
  ];
  return batches.map(([name, batch]) => [
    `Call across the boundary: ${name}`,
    `${nanosecondsPerCall(batch, runs).toFixed(0)} ns`,
  ]);
}
