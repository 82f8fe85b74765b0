// Damaged copies of the conformance cases, in both languages. What still parses goes through the whole compiler.
import { readdirSync, readFileSync } from "node:fs";
import { extname, join } from "node:path";
import test from "ava";
import fc from "fast-check";
import { parse as parseAri } from "../../dist/compiler/ari/syntax/parser.js";
import { parse as parseAria } from "../../dist/compiler/aria/syntax/parser.js";
import { compileFile, renderDiagnostics } from "../../dist/tools/api/index.js";

const PARSERS = { ".aria": (file) => parseAria(file, { library: false }), ".ari": parseAri };
const MUTANTS = 3000;
const COMPILED = 60;

process.env.ARIA_DEBUG ??= "1";

/** Each edit replaces a token or two by others from the same source, or by nothing. */
function mutants(sources) {
  const place = fc.noBias(fc.nat());
  const edit = fc.record({ at: place, from: place, removed: fc.nat(2), added: fc.nat(2) });
  const apply = (tokens, { at, from, removed, added }) =>
    tokens.toSpliced(at % tokens.length, removed, ...tokens.slice(from % tokens.length).slice(0, added));
  return fc
    .tuple(fc.noBias(fc.constantFrom(...sources)), fc.array(edit, { minLength: 1, maxLength: 3 }))
    .map(([source, edits]) => edits.reduce(apply, source.match(/\s*(?:\w+|"[^"\n]*"|\S)/gu)).join(""));
}

for (const [extension, parse] of Object.entries(PARSERS)) {
  test.serial(`a damaged ${extension} source gives a valid module, or errors with places`, async (t) => {
    const sources = readdirSync("tests/cases", { recursive: true })
      .filter((name) => extname(name) === extension)
      .sort()
      .map((name) => readFileSync(join("tests/cases", name), "utf8").replace(/^(#|\/\/).*\n/gm, ""))
      .filter((text) => text.length > 100 && !text.includes("import"));
    const path = `main${extension}`;
    const accepted = [];
    for (const text of fc.sample(mutants(sources), { seed: 1, numRuns: MUTANTS })) {
      const { diagnostics } = parse({ path, text });
      if (diagnostics.length === 0) accepted.push(text);
      else t.regex(renderDiagnostics(diagnostics, { colour: false }), /main\.aria?:\d+:\d+/, text);
    }
    t.true(accepted.length >= COMPILED);
    for (const text of accepted.slice(0, COMPILED)) {
      const { diagnostics } = await compileFile(path, { sources: { [path]: text }, effort: "quick", verify: true });
      const unplaced = diagnostics.filter(({ severity, span }) => severity === "error" && span === undefined);
      t.deepEqual(unplaced, [], text);
    }
  });
}
