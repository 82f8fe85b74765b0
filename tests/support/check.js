/** Runs the checker in this thread, on programs that say what it must report. */
import { readFileSync } from "node:fs";
import { check } from "../../dist/compiler/check/index.js";
import { locate } from "../../dist/compiler/diagnostics/source.js";
import { loadToolchain } from "../../dist/tools/build/assets.js";

const toolchain = loadToolchain();

function readIfPresent(path) {
  try {
    return readFileSync(path);
  } catch {
    return undefined;
  }
}

export function checkPath(entry, options) {
  return check({ entry, files: { read: readIfPresent } }, toolchain, options);
}

/** `sources` has the content of files by name. The first is the one to check. */
export function checkSources(sources, options) {
  const entry = `/${Object.keys(sources)[0]}`;
  return check({ entry, files: { read: (path) => sources[path.slice(1)] } }, toolchain, options);
}

export function summarize({ severity, message, hint, span }) {
  const place = span === undefined ? "" : `${span.file.path}:${locate(span.file, span.start).line}`;
  return `${place} ${severity}: ${message}${hint === undefined ? "" : ` (${hint})`}`;
}

/**
 * A line that ends in `#! error: TEXT` or `#! warning: TEXT` (`//!` in `.ari`) expects a report there whose message or
 * hint has TEXT. Gives the expectations that were not met and the reports that were not expected.
 */
export function mismatches(sources, { warnings = false, ...options } = {}) {
  const reports = checkSources(sources, options)
    .filter(({ severity }) => warnings || severity === "error")
    .map(summarize);
  const expected = Object.entries(sources).flatMap(([name, text]) =>
    text.split("\n").flatMap((line, at) => {
      const [, severity, part] = /(?:#|\/\/)! (error|warning): (.*)$/.exec(line) ?? [];
      return severity === undefined ? [] : [{ start: `${name}:${at + 1} ${severity}:`, part }];
    }),
  );
  const meets = (report, { start, part }) => report.startsWith(start) && report.includes(part);
  return [
    ...expected
      .filter((one) => !reports.some((report) => meets(report, one)))
      .map(({ start, part }) => `missing ${start} ${part}`),
    ...reports.filter((report) => !expected.some((one) => meets(report, one))).map((report) => `surplus ${report}`),
  ];
}
