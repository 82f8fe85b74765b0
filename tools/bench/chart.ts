/** CPU times as an SVG bar chart, one group of bars for each workload. */
import { PEER_TITLES } from "./peers.js";
import type { PeerName } from "./peers.js";
import { figureOf } from "./report.js";
import type { Results } from "./report.js";

/** The peers that are drawn, in colours that readers with colour blindness can tell apart. */
const COLOURS: readonly (readonly [PeerName, string])[] = [
  ["aria", "#0072b2"],
  ["wasmtime", "#56b4e9"],
  ["ari", "#009e73"],
  ["node", "#e69f00"],
  ["luajit", "#cc79a7"],
  ["gcc", "#999999"],
];

const [WIDTH, LEFT, RIGHT, TOP] = [720, 110, 56, 64];
const [BAR, GROUP_GAP, LEGEND_STEP] = [12, 12, 104];

export function drawChart(results: Results): string {
  const groups = [...results].map(([name, measured]) => ({
    name,
    bars: COLOURS.flatMap(([peer, colour]) => {
      const seconds = figureOf(measured, peer, "seconds");
      return seconds === undefined ? [] : [{ peer, colour, seconds }];
    }),
  }));
  const allBars = groups.flatMap(({ bars }) => bars);
  const scale = (WIDTH - LEFT - RIGHT) / Math.max(...allBars.map(({ seconds }) => seconds));

  const parts = [
    `<text x="${LEFT}" y="22" font-size="14" font-weight="600">CPU time in seconds (shorter is faster)</text>`,
  ];
  COLOURS.filter(([name]) => allBars.some(({ peer }) => peer === name)).forEach(([peer, colour], index) => {
    const x = LEFT + index * LEGEND_STEP;
    parts.push(`<rect x="${x}" y="35" width="11" height="11" fill="${colour}"/>`);
    parts.push(`<text x="${x + 16}" y="45">${PEER_TITLES[peer]}</text>`);
  });
  let y = TOP;
  for (const { name, bars } of groups) {
    parts.push(`<text x="${LEFT - 8}" y="${y + (bars.length * BAR) / 2 + 4}" text-anchor="end">${name}</text>`);
    for (const { colour, seconds } of bars) {
      const width = Math.round(seconds * scale);
      parts.push(`<rect x="${LEFT}" y="${y}" width="${width}" height="${BAR - 1}" fill="${colour}"/>`);
      parts.push(`<text x="${LEFT + width + 4}" y="${y + BAR - 3}" font-size="10">${seconds.toFixed(2)}</text>`);
      y += BAR;
    }
    y += GROUP_GAP;
  }
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${y}" viewBox="0 0 ${WIDTH} ${y}" font-family="sans-serif" font-size="12" fill="#222">`,
    `<rect width="${WIDTH}" height="${y}" fill="#fff"/>`,
    ...parts,
    "</svg>\n",
  ].join("\n");
}
