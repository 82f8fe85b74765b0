import { readdirSync, readFileSync } from "node:fs";
import test from "ava";
import { STANDARD_MODULES } from "../dist/compiler/aria/library.js";
import { runSource } from "./support/index.js";

const at = (path) => new URL(`../${path}`, import.meta.url);

// In the guide, an Aria block is a program followed by its output, or a module whose first line names its file.
const guide = readFileSync(at("docs/language.md"), "utf8");
const sources = {};
for (const block of guide.matchAll(/^```aria\n([^]*?)^```\n(?:\n```text\n([^]*?)^```\n)?/gm)) {
  const [, source, stdout] = block;
  const module = /^# (\S+\.aria)\n/.exec(source);
  if (module !== null) {
    sources[module[1]] = source;
    continue;
  }
  const line = guide.slice(0, block.index).split("\n").length;
  test(`the example at line ${line} of the language guide prints what it shows`, async (t) => {
    t.like(await runSource(source, { sources }), { status: 0, stdout, stderr: "" });
  });
}

const EXAMPLES = {
  "hello.aria": (t, output) => t.is(output, "Hello, world!\n"),
  "calculator.aria": (t, output) =>
    t.deepEqual(output.trimEnd().split("\n"), [
      "1 + 2 * 3 = 7",
      "(1 + 2) * -3 = -9",
      `355 / 113 = ${355 / 113}`,
      "1 / (2 - 2): cannot divide by zero",
      "2 * (3 + 4: expected ')', but found the end",
      "6 * seven: expected a number, but found 's'",
    ]),
  "mandelbrot.aria": (t, output) => {
    const rows = output.split("\n").slice(0, -1);
    t.deepEqual(rows, rows.toReversed());
    // On the real axis the set runs from -2 to 1/4.
    t.regex(rows[15], /^ {6}@{58}[^@]+$/);
  },
  "maze.aria": (t, output) => {
    const tiles = output.match(/██| {2}|··/g);
    const count = (wanted) => tiles.filter((tile) => tile === wanted).length;
    // A maze without loops has one door fewer than its 190 rooms, and then there are the entrance and the exit.
    t.is(count("  ") + count("··"), 190 + 189 + 2);
    t.true(output.endsWith(`Solved in ${count("··") - 1} steps.\n`));
  },
  "life.aria": (t, output) => t.true(output.endsWith(`Generation 150: ${lifePopulation(150)} cells are alive.\n`)),
};

/** The example's game, worked out another way: each live cell votes for its neighbours. */
function lifePopulation(generations) {
  const cell = (x, y) => ((y + 40) % 40) * 72 + ((x + 72) % 72);
  let alive = new Set([cell(1, 0), cell(2, 0), cell(0, 1), cell(1, 1), cell(1, 2)]);
  for (let generation = 0; generation < generations; generation++) {
    const votes = new Map();
    for (const voter of alive) {
      for (const n of [0, 1, 2, 3, 5, 6, 7, 8]) {
        const neighbour = cell((voter % 72) + (n % 3) - 1, Math.floor(voter / 72) + Math.floor(n / 3) - 1);
        votes.set(neighbour, (votes.get(neighbour) ?? 0) + 1);
      }
    }
    alive = new Set(
      [...votes].filter(([at, count]) => count === 3 || (count === 2 && alive.has(at))).map(([at]) => at),
    );
  }
  return alive.size;
}

for (const [name, check] of Object.entries(EXAMPLES)) {
  test(`examples/${name} works`, async (t) => {
    const { status, stdout, stderr } = await runSource(readFileSync(at(`examples/${name}`), "utf8"));
    t.deepEqual({ status, stderr }, { status: 0, stderr: "" });
    check(t, stdout);
  });
}

test("the modules that errors suggest are exactly the public ones", (t) => {
  const paths = readdirSync(at("lib/aria"), { recursive: true }).filter((file) => file.endsWith(".aria"));
  const dotted = paths.map((file) => `aria.${file.slice(0, -".aria".length).replace(/[/\\]/g, ".")}`);
  t.deepEqual(STANDARD_MODULES.toSorted(), dotted.filter((path) => !path.includes("._")).sort());
});
