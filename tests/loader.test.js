import test from "ava";
import { CORE_MODULES, KERNEL_FILES } from "../dist/compiler/aria/library.js";
import { loadProgram } from "../dist/compiler/aria/load.js";
import { MAX_IMPORT_DEPTH } from "../dist/compiler/limits.js";

const LIBRARY = {
  ...Object.fromEntries(KERNEL_FILES.map((name) => [`kernel/${name}.aria`, "val __private = 1;"])),
  ...Object.fromEntries(CORE_MODULES.map((path) => [`${path.replaceAll(".", "/")}.aria`, ""])),
  "aria/structures/map.aria": "import aria.core.result; val __private = 1;",
};

function load(main, files = {}, options = {}, library = LIBRARY) {
  const entry = "/home/app/main.aria";
  const all = { [entry]: main, ...files };
  return loadProgram(
    { entry, files: { read: (path) => all[path] }, ...options },
    { readLibrary: (path) => library[path] },
  );
}

const importsOf = (module) => [...module.imports.values()];
const importedFiles = ({ output }) => importsOf(output.main).map((module) => module.tree.file.path);
const errorsOf = ({ diagnostics }) => diagnostics.map(({ span, message }) => `${span?.file.path}: ${message}`);

test("only the library can import its private modules", (t) => {
  const library = { ...LIBRARY, "aria/io/_raw.aria": "", "aria/io/file.aria": "import aria.io._raw;" };
  t.deepEqual(errorsOf(load("import aria.io.file; import _own;", { "/home/app/_own.aria": "" }, {}, library)), []);
  t.deepEqual(errorsOf(load("import aria.io.file; import aria.io._raw;", {}, {}, library)), [
    "main.aria: 'aria.io._raw' is private to the standard library",
  ]);
});

test("a program holds the kernel, the core and each module once, imports first", (t) => {
  const { output } = load("import a; import aria.structures.map;", {
    "/home/app/a.aria": "import aria.structures.map;",
  });
  t.deepEqual(
    output.kernel.map((tree) => tree.file.path),
    KERNEL_FILES.map((name) => `kernel/${name}.aria`),
  );
  t.deepEqual(
    output.modules.map(({ path }) => path),
    [...CORE_MODULES, "aria.structures.map", "a", undefined],
  );
  const [a, map] = importsOf(output.main);
  t.is(importsOf(a)[0], map);
  t.true(output.core.includes(importsOf(map)[0]));
  t.deepEqual([map.library, a.library, output.main.library], [true, false, false]);
});

test("the library comes first, then the import folders in order, then the program's folder", (t) => {
  const paths = ["/one/aria/structures/map", "/one/a", "/two/a", "/two/b", "/home/app/b", "/home/app/c"];
  const files = Object.fromEntries(paths.map((path) => [`${path}.aria`, ""]));
  const options = { importFolders: ["/absent", "/one/", "/two"], paths: "absolute" };
  const outcome = load("import aria.structures.map; import a; import b; import c;", files, options);
  t.deepEqual(importedFiles(outcome), ["aria/structures/map.aria", "/one/a.aria", "/two/b.aria", "/home/app/c.aria"]);
});

test("relative names never spell out an absolute path", (t) => {
  const files = { "/home/app/x/a.aria": "", "/home/shared/b.aria": "", "/opt/far/y/c.aria": "" };
  const outcome = load("import x.a; import b; import y.c;", files, { importFolders: ["/home/shared", "/opt/far"] });
  t.deepEqual(importedFiles(outcome), ["x/a.aria", "../shared/b.aria", "y/c.aria"]);
  t.is(outcome.output.main.tree.file.path, "main.aria");
});

test("a program may lie in the root folder or on a drive", (t) => {
  for (const folder of ["", "C:", "C:/work"]) {
    const files = { [`${folder}/m.aria`]: "import a;", [`${folder}/a.aria`]: "" };
    t.deepEqual(importedFiles(load("", files, { entry: `${folder}/m.aria` })), ["a.aria"]);
  }
});

test("one file reached by two paths is two modules, but its errors count once", (t) => {
  const loadTwice = (text) =>
    load("import x.a; import a;", { "/home/app/x/a.aria": text }, { importFolders: ["/home/app/x"] });
  const [first, second] = importsOf(loadTwice("").output.main);
  t.not(first, second);
  t.is(loadTwice("val x = ;").diagnostics.length, 1);
});

test("a widget path starts at the nearest widget.json, which is part of its identity", (t) => {
  const { output } = load("import widget.util; import pack.deep.api;", {
    "/home/widget.json": "",
    "/home/util.aria": "",
    "/home/app/pack/widget.json": "",
    "/home/app/pack/util.aria": "",
    "/home/app/pack/deep/api.aria": "import widget.util;",
  });
  const [outer, api] = importsOf(output.main);
  t.deepEqual(
    [outer, ...importsOf(api)].map(({ tree }) => tree.file.path),
    ["../util.aria", "pack/util.aria"],
  );
});

test("the errors of all files are reported in one run", (t) => {
  const outcome = load("val x = ; import no.such; import widget.x.y; import pack.a; import latin; import kernel.io;", {
    "/home/app/pack/widget.json": "",
    "/home/app/pack/a.aria": "val __x = 1; import widget.x.y;",
    "/home/app/latin.aria": Buffer.from("# é\n", "latin1"),
  });
  t.is(outcome.output, undefined);
  t.deepEqual(errorsOf(outcome), [
    "main.aria: expected an expression, but found ';'",
    "main.aria: cannot import module at path 'no/such.aria': no such path",
    "main.aria: cannot import module at path 'x.y': tried to import from widget without a widget.json",
    "pack/a.aria: a name cannot start with two underscores: '__x'",
    "pack/a.aria: cannot import module at path 'x/y.aria': import not found in widget",
    "latin.aria: this file is not valid UTF-8",
    "main.aria: cannot import module at path 'kernel/io.aria': no such path",
  ]);
});

test("a cycle is reported at the import that closes it", (t) => {
  const files = { "/home/app/a.aria": "import b;", "/home/app/b.aria": "import c;", "/home/app/c.aria": "import b;" };
  const outcome = load("import a;", files);
  t.deepEqual(errorsOf(outcome), ["c.aria: 'b' is a circular import reference"]);
  t.regex(outcome.diagnostics[0].hint, /is b -> c -> b;/);
  t.deepEqual(errorsOf(load("import main;")), ["main.aria: 'main' is a circular import reference"]);
});

test("a missing module brings a suggestion from the standard library", (t) => {
  for (const path of ["aria.structure.map", "aria.collections.Map", "map", "aria.structures.mpa"]) {
    t.is(load(`import ${path};`).diagnostics[0].hint, "did you mean 'aria.structures.map'?");
  }
  t.regex(load("import aria.json;").diagnostics[0].hint, /is a folder.*aria\.json\.parser/);
});

test("an unreadable program and a damaged library are errors", (t) => {
  t.is(load(undefined).diagnostics[0].message, "cannot read '/home/app/main.aria'");
  const { diagnostics } = load("", {}, {}, { ...LIBRARY, "kernel/types.aria": undefined });
  t.is(diagnostics[0].message, "the standard library lacks 'kernel/types.aria'");
});

test("imports may nest up to the limit and no further", (t) => {
  const chain = (length) => {
    const modules = Array.from({ length }, (_, n) => [
      `/home/app/m${n}.aria`,
      n + 1 < length ? `import m${n + 1};` : "",
    ]);
    return load("import m0;", Object.fromEntries(modules));
  };
  t.deepEqual(chain(MAX_IMPORT_DEPTH).diagnostics, []);
  t.regex(chain(MAX_IMPORT_DEPTH + 1).diagnostics[0].message, /imports are nested more than/);
});
