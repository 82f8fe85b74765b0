/** The sites that the current exception has passed, innermost first, and the reports that end a program. */
import { arrayBytes, growArray } from "../arrays";
import { ARRAY_ITEMS, KIND_BYTES, ROOT_TRACE, SITE_COLUMN, SITE_FILE, SITE_LINE } from "../layout";
import { Bytes, Int, literal, Text } from "../values";
import { render } from "./render";

const FIRST_TRACE_BYTES = 256;
const LONE_SITE = memory.data(4, 4);

/** How much of the array at ROOT_TRACE is in use. */
let traceBytes: usize = 0;
let isFrozen = false;

/** Does not allocate. */
export function resetTrace(): void {
  if (!isFrozen) traceBytes = 0;
}

/** Keeps the trace as it is, while Aria code that may throw makes the message for it. Does not allocate. */
export function freezeTrace(): void {
  isFrozen = true;
}

export function thawTrace(): void {
  isFrozen = false;
}

/** Ignores the site 0. Allocates. */
export function addTrace(site: usize): void {
  if (site == 0 || isFrozen) return;
  let trace = load<Bytes>(ROOT_TRACE);
  if (trace == 0 || traceBytes == arrayBytes(trace)) {
    trace = growArray(trace, KIND_BYTES, traceBytes, i64(traceBytes) * 2 + FIRST_TRACE_BYTES, 0);
    store<Bytes>(ROOT_TRACE, trace);
  }
  store<usize>(trace + traceBytes, site, ARRAY_ITEMS);
  traceBytes += 4;
}

function siteAt(index: Int): usize {
  return load<usize>(load<Bytes>(ROOT_TRACE) + usize(index) * 4, ARRAY_ITEMS);
}

/** Does not allocate. */
export function traceLength(): Int {
  return i64(traceBytes >> 2);
}

/** Does not allocate. */
export function traceFile(index: Int): Text {
  return load<Text>(siteAt(index), SITE_FILE);
}

/** Counts from 1. Does not allocate. */
export function traceLine(index: Int): Int {
  return load<u32>(siteAt(index), SITE_LINE);
}

/** Counts from 1. Does not allocate. */
export function traceColumn(index: Int): Int {
  return load<u32>(siteAt(index), SITE_COLUMN);
}

/**
 * Prints the message, the trace and the hint, if that is not empty, and exits with status 1. Does not allocate.
 * @noreturn
 */
export function report(message: Text, hint: Text): void {
  const sites = load<Bytes>(ROOT_TRACE) + ARRAY_ITEMS;
  render(message, hint, sites, sites + traceBytes);
}

/**
 * The site may be 0. Does not allocate.
 * @noreturn
 */
export function stackOverflow(site: usize): void {
  store<usize>(LONE_SITE, site);
  render(literal("stack overflow"), literal(""), LONE_SITE, LONE_SITE + (site == 0 ? 0 : 4));
}
