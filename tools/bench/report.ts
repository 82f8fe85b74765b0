/** Results as Markdown. */
import type { Sample } from "./measure.js";
import type { Row } from "./overheads.js";
import { PEER_TITLES } from "./peers.js";
import type { PeerName } from "./peers.js";

export type WorkloadResults = ReadonlyMap<PeerName, Sample | Error>;
export type Results = ReadonlyMap<string, WorkloadResults>;
type Quantity = "seconds" | "mebibytes";

interface Comparison {
  readonly title: string;
  readonly quantity: Quantity;
  readonly subject: PeerName;
  /** On each workload, the best of these counts. */
  readonly against: readonly PeerName[];
}

const COMPARISONS: readonly Comparison[] = [
  {
    title: "Time against the faster of JavaScript and LuaJIT",
    quantity: "seconds",
    subject: "aria",
    against: ["node", "luajit"],
  },
  { title: "Time against JavaScript", quantity: "seconds", subject: "aria", against: ["node"] },
  { title: "Time of `.ari` against JavaScript", quantity: "seconds", subject: "ari", against: ["node"] },
  { title: "Time under wasmtime against Node", quantity: "seconds", subject: "wasmtime", against: ["aria"] },
  { title: "Time in Chromium against Node", quantity: "seconds", subject: "chromium", against: ["aria"] },
  { title: "Time at `-O0` against the default mode", quantity: "seconds", subject: "O0", against: ["aria"] },
  { title: "Peak memory against JavaScript", quantity: "mebibytes", subject: "aria", against: ["node"] },
];

export function figureOf(results: WorkloadResults, peer: PeerName, quantity: Quantity): number | undefined {
  const result = results.get(peer);
  return result instanceof Error ? undefined : result?.[quantity];
}

export function workloadTable(results: Results, peers: readonly PeerName[], quantity: Quantity): string {
  const rows = [...results].map(([name, measured]) => [
    name,
    ...peers.map((peer) =>
      measured.get(peer) instanceof Error
        ? "failed"
        : (figureOf(measured, peer, quantity)?.toFixed(quantity === "seconds" ? 2 : 0) ?? "-"),
    ),
  ]);
  const title = quantity === "seconds" ? "CPU time, s" : "Peak memory, MiB";
  return table([title, ...peers.map((peer) => PEER_TITLES[peer])], rows);
}

/** Leaves out a comparison for which a peer was not measured. */
export function comparisonRows(results: Results): Row[] {
  return COMPARISONS.flatMap(({ title, quantity, subject, against }): Row[] => {
    const ratios = [...results].flatMap(([name, measured]) => {
      const [own, ...others] = [subject, ...against].map((peer) => figureOf(measured, peer, quantity) ?? NaN);
      const ratio = own / Math.min(...others);
      return Number.isFinite(ratio) ? [{ name, ratio }] : [];
    });
    if (ratios.length === 0) return [];
    const mean = Math.exp(ratios.reduce((sum, { ratio }) => sum + Math.log(ratio), 0) / ratios.length);
    const worst = ratios.reduce((first, second) => (second.ratio > first.ratio ? second : first));
    return [
      [title, `geometric mean ${mean.toFixed(2)} of ${ratios.length}; worst ${worst.ratio.toFixed(2)} (${worst.name})`],
    ];
  });
}

/** Padded to read well in a terminal too. The first column is aligned left, the others right. */
export function table(header: readonly string[], rows: readonly (readonly string[])[]): string {
  const widths = header.map((title, column) => Math.max(3, title.length, ...rows.map((row) => row[column].length)));
  const line = (cells: readonly string[]): string =>
    `| ${cells.map((cell, column) => (column === 0 ? cell.padEnd(widths[0]) : cell.padStart(widths[column]))).join(" | ")} |`;
  const rule = widths.map((width, column) => "-".repeat(width - 1) + (column === 0 ? "-" : ":"));
  return [header, rule, ...rows].map(line).join("\n");
}
