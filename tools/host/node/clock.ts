import type { Clock } from "../wasi/system.js";

const neverNotified = new Int32Array(new SharedArrayBuffer(4));

export function sleepMilliseconds(duration: number): void {
  Atomics.wait(neverNotified, 0, 0, duration);
}

export const nodeClock: Clock = {
  realTime: () => BigInt(Date.now()) * 1_000_000n,
  monotonicTime: () => process.hrtime.bigint(),
  processorTime() {
    const { user, system } = process.cpuUsage();
    return BigInt(user + system) * 1000n;
  },
  sleep: (duration) => sleepMilliseconds(Number(duration) / 1e6),
};
