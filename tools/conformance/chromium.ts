/** Starts an installed Chromium, headless and with a new profile, for the tests and the benchmark. */
import { type Browser, chromium } from "playwright-core";

/** Left to itself, Chromium calls its maker's servers. */
const FLAGS = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

export function launchChromium(executablePath: string): Promise<Browser> {
  return chromium.launch({ executablePath, args: FLAGS });
}
