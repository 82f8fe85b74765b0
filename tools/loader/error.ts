import type { ErrorDetails, Place, Value } from "./api.js";

/** An exception from Aria, or the end of the program. */
export class AriaError extends Error implements ErrorDetails {
  declare readonly value: Value;
  declare readonly trace: readonly Place[];
  declare status?: number;
  declare report?: string;

  constructor(message: string, value?: unknown, trace: readonly Place[] = []) {
    super(message, value instanceof Error ? { cause: value } : undefined);
    Object.assign(this, { value, trace });
    // Aria's frames are the innermost ones, so they go where the engine's list starts.
    const frames = trace.slice(0, SHOWN_FRAMES).map(({ file, line, column }) => `\n    at ${file}:${line}:${column}`);
    const heading = `${this.name}: ${message}`;
    const stack = this.stack ?? "";
    this.stack = heading + frames.join("") + (stack.startsWith(heading) ? stack.slice(heading.length) : `\n${stack}`);
  }
}
// The class loses its name when the loader is minified.
AriaError.prototype.name = Object.defineProperty(AriaError, "name", { value: "AriaError" }).name;

const SHOWN_FRAMES = 20;

/** For an end that only the module's own report tells of: its first line, and the place in its heading. */
export function errorOfReport(report: string, status: number): AriaError {
  const message = /^Error: (.*)/.exec(report)?.[1] ?? `the program exited with status ${status}`;
  const place = /\[(.+):(\d+):(\d+)\]$/m.exec(report);
  const trace = place === null ? [] : [{ file: place[1], line: Number(place[2]), column: Number(place[3]) }];
  return new AriaError(message, undefined, trace);
}
