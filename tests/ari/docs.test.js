import { readFileSync } from "node:fs";
import test from "ava";
import { LIBRARY_MODULES } from "../../dist/compiler/ari/library.js";
import { runAri } from "../support/ari.js";

const read = (path) => readFileSync(new URL(`../../${path}`, import.meta.url), "utf8");
const guide = read("docs/ari.md");

test("the guide's tour prints what it shows", async (t) => {
  const [, source, stdout] = /^```ari\n([^]*?)^```\n\n```text\n([^]*?)^```/m.exec(guide);
  t.like(await runAri(source), { status: 0, stdout, stderr: "" });
});

test("the guide names exactly the members of each library module", (t) => {
  for (const module of LIBRARY_MODULES) {
    const declared = read(`lib/ari/modules/${module.toLowerCase()}.ari`).match(/(?<=^ {2}let )\S+/gm);
    const row = guide.slice(guide.indexOf("## Library")).match(new RegExp(`^\\| \`${module}\` +\\|(.*)`, "m"))[1];
    const named = [...row.matchAll(/`([^`]*)`/g)].flatMap(([, code]) => /^[\w?]+/.exec(code) ?? []);
    t.deepEqual(named.toSorted(), declared.toSorted());
  }
});

test("examples/lisp.ari works", async (t) => {
  t.like(await runAri(read("examples/lisp.ari")), { status: 0, stdout: "[1, 5, 55, 6765]\n", stderr: "" });
});
