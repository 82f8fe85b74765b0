import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import test from "ava";
import { STANDARD_MODULES } from "../dist/compiler/aria/library.js";
import { LIBRARY_FOLDER, loadToolchain, PACKAGE_ROOT } from "../dist/tools/build/assets.js";
import { libraryPage } from "../dist/tools/docs/library-page.js";

const { readLibrary } = loadToolchain();

/** The reference of a library that is empty but for one module. */
function pageWith(source) {
  return libraryPage((path) => (path === "aria/test/test.aria" ? source : "### Empty."));
}

test("every public name of the library has a doc comment", (t) => {
  const faults = libraryPage(readLibrary).diagnostics.map(({ span, message }) => `${span?.file.path}: ${message}`);
  t.deepEqual(faults, []);
});

test("docs/library.md is current", (t) => {
  const page = readFileSync(join(PACKAGE_ROOT, "docs", "library.md"), "utf8");
  t.is(page, libraryPage(readLibrary).output, "run `npm run docs`");
});

test("the reference covers every public module", (t) => {
  const modules = readdirSync(join(LIBRARY_FOLDER, "aria"), { recursive: true })
    .filter((path) => path.endsWith(".aria"))
    .map((path) => ["aria", ...path.slice(0, -".aria".length).split(/[\\/]/)])
    .filter((parts) => parts.every((part) => !part.startsWith("_")))
    .map((parts) => parts.join("."));
  t.deepEqual(modules.toSorted(), STANDARD_MODULES.toSorted());
});

test("a name is shown as a program would use it", (t) => {
  const members = [
    ["type func new(size: Int = 3, ...) {}", "RingBuffer.new(size: Int = 3, ...)"],
    ["func push(item) {}", "ring_buffer.push(item)"],
    ["type val LIMIT = 8;", "RingBuffer.LIMIT"],
    ["operator []=(index, item) {}", "ring_buffer[index] = item"],
    ["reverse operator *(times: Int) {}", "(times: Int) * ring_buffer"],
    ["operator u-() {}", "-ring_buffer"],
    ["enum End {\n## Text.\ncase At(Int) }", "RingBuffer.End::At(Int)"],
  ];
  const body = members.map(([member]) => `## Text.\n${member}\n`).join("");
  const { output } = pageWith(`### Rings.\n## Text.\nstruct RingBuffer {\n${body}func _hidden() {} }`);
  for (const [, usage] of members) t.true(output.includes(`\n- \`${usage}\` — Text.\n`), usage);
  t.false(output.includes("hidden"));
});

test("a public name without a doc comment is an error", (t) => {
  const { output, diagnostics } = pageWith("### Rings.\n# A plain comment.\nfunc spin() {}\nfunc __private() {}");
  t.is(output, undefined);
  t.deepEqual(
    diagnostics.map(({ message }) => message),
    ["'spin()' has no doc comment"],
  );
});
