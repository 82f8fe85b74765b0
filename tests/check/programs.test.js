/** The programs beside this file say what the checker must report on each line. It must report nothing else. */
import { readdirSync, readFileSync } from "node:fs";
import test from "ava";
import { mismatches } from "../support/check.js";

const MODES = { errors: {}, proofs: { prove: true }, warnings: { warnings: true } };
const MODULES = ["helpers.aria"];

for (const [folder, options] of Object.entries(MODES)) {
  const read = (name) => readFileSync(new URL(`${folder}/${name}`, import.meta.url), "utf8");
  for (const name of readdirSync(new URL(folder, import.meta.url)).filter((file) => !MODULES.includes(file))) {
    test(`${folder}/${name}`, (t) => {
      const imported = MODULES.filter((module) => read(name).includes(`import ${module.replace(".aria", "")};`));
      const sources = Object.fromEntries([name, ...imported].map((file) => [file, read(file)]));
      t.deepEqual(mismatches(sources, options), []);
    });
  }
}
