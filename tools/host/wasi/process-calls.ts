/** Arguments, environment, clocks, waiting and exit. */
import { encodeText } from "./call.js";
import type { CallContext, Calls } from "./call.js";
import { ClockId, Errno, EventType, SubscriptionFlags, WasiError } from "./definitions.js";
import type { Clock } from "./system.js";

const SUBSCRIPTION_SIZE = 48;
const EVENT_SIZE = 32;
const MILLISECOND = 1_000_000n;

/** Unwinds the module when it calls `proc_exit`. */
export class ProcessExit extends Error {
  constructor(readonly status: number) {
    super(`the program exited with status ${status}`);
  }
}

interface PendingEvent {
  readonly userData: bigint;
  readonly type: number;
  readonly errno: number;
  readonly delay: bigint;
}

export function processCalls({ system, memory, descriptors }: CallContext): Calls {
  const environment = (): string[] =>
    Object.entries(system.env).flatMap(([name, value]) => (value === undefined ? [] : [`${name}=${value}`]));

  function measureStrings(strings: readonly string[], count: number, size: number): void {
    memory.writeUint32(count, strings.length);
    memory.writeUint32(size, encodeText(strings.join("")).length + strings.length);
  }

  function writeStrings(strings: readonly string[], pointers: number, buffer: number): void {
    strings.forEach((text, index) => {
      const bytes = encodeText(`${text}\0`);
      memory.writeUint32(pointers + index * 4, buffer);
      memory.write(buffer, bytes);
      buffer += bytes.length;
    });
  }

  /** Descriptors always count as ready, because reads and writes on them block instead of failing. */
  function subscribe(subscription: DataView): PendingEvent {
    const type = subscription.getUint8(8);
    if (type > EventType.FD_WRITE) throw new WasiError(Errno.INVAL);
    const event = { userData: subscription.getBigUint64(0, true), type, errno: Errno.SUCCESS, delay: 0n };
    const subject = subscription.getUint32(16, true);
    try {
      if (type === EventType.CLOCK) {
        const [now, timeout] = [readClock(system.clock, subject), subscription.getBigUint64(24, true)];
        const start = subscription.getUint16(40, true) & SubscriptionFlags.ABSTIME ? now : 0n;
        if (timeout > start) event.delay = timeout - start;
      } else {
        descriptors.get(subject);
      }
    } catch (error) {
      if (!(error instanceof WasiError)) throw error;
      event.errno = error.errno;
    }
    return event;
  }

  function refuseSocket(fd: number): never {
    descriptors.get(fd);
    throw new WasiError(Errno.NOTSOCK);
  }

  return {
    args_sizes_get: (count: number, size: number) => measureStrings(system.args, count, size),
    args_get: (pointers: number, buffer: number) => writeStrings(system.args, pointers, buffer),
    environ_sizes_get: (count: number, size: number) => measureStrings(environment(), count, size),
    environ_get: (pointers: number, buffer: number) => writeStrings(environment(), pointers, buffer),
    clock_res_get(id: number, result: number) {
      readClock(system.clock, id);
      memory.writeUint64(result, MILLISECOND);
    },
    clock_time_get: (id: number, _precision: bigint, result: number) =>
      memory.writeUint64(result, readClock(system.clock, id)),
    random_get: (address: number, length: number) => system.fillRandom(memory.bytes(address, length)),
    poll_oneoff(subscriptions: number, events: number, count: number, result: number) {
      if (count === 0) throw new WasiError(Errno.INVAL);
      const pending: PendingEvent[] = [];
      for (let index = 0; index < count >>> 0; index++) {
        pending.push(subscribe(memory.record(subscriptions + index * SUBSCRIPTION_SIZE, SUBSCRIPTION_SIZE)));
      }
      const wait = pending.map(({ delay }) => delay).reduce((least, delay) => (delay < least ? delay : least));
      if (wait > 0n) system.clock.sleep(wait);
      const due = pending.filter(({ delay }) => delay === wait);
      due.forEach(({ userData, errno, type }, index) => {
        const address = events + index * EVENT_SIZE;
        memory.bytes(address, EVENT_SIZE).fill(0);
        const record = memory.record(address, EVENT_SIZE);
        record.setBigUint64(0, userData, true);
        record.setUint16(8, errno, true);
        record.setUint8(10, type);
      });
      memory.writeUint32(result, due.length);
    },
    sched_yield() {},
    proc_exit(status: number) {
      throw new ProcessExit(status);
    },
    proc_raise() {
      throw new WasiError(Errno.NOSYS);
    },
    sock_accept: refuseSocket,
    sock_recv: refuseSocket,
    sock_send: refuseSocket,
    sock_shutdown: refuseSocket,
  };
}

function readClock(clock: Clock, id: number): bigint {
  if (id === ClockId.REALTIME) return clock.realTime();
  if (id === ClockId.MONOTONIC) return clock.monotonicTime();
  if (id === ClockId.PROCESS_CPUTIME || id === ClockId.THREAD_CPUTIME) return clock.processorTime();
  throw new WasiError(Errno.INVAL);
}
