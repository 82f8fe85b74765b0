/** Makes the library reference out of the doc comments in lib/. */
import type { ModuleTree } from "../../compiler/aria/ast.js";
import { KERNEL_FILES, STANDARD_MODULES } from "../../compiler/aria/library.js";
import { parse } from "../../compiler/aria/syntax/parser.js";
import type { Diagnostic } from "../../compiler/diagnostics/diagnostic.js";
import type { Outcome, Toolchain } from "../../compiler/options.js";
import { isPublic, privateTypesOf, publicNamesOf, purposeOf } from "./public-names.js";
import type { PublicName } from "./public-names.js";

const INTRODUCTION = `# Library reference

Every builtin and every name of the standard library, one line each. \`npm run docs\` generates this page from the \`##\`
comments in \`lib/\`. [Hosts](hosts.md) has the table of what each host supports.

- \`Map.new()\` is called on the type, and \`map.get(key)\` on a value of it.
- \`name: Type\` means that any other type throws \`RuntimeError::UnexpectedType\`.
- A fatal error ends the program, and no \`catch\` sees it.
- An enum also has \`is_CASE()\` for each case, and \`unwrap_CASE()\` for each case with a payload.
- The methods that a module adds to a type work everywhere, once any module has loaded it.`;

interface Source {
  readonly tree: ModuleTree;
  readonly names: readonly PublicName[];
}

/** There is a page only if every file parses, says what it is for, and describes each of its public names. */
export function libraryPage(readLibrary: Toolchain["readLibrary"]): Outcome<string> {
  const diagnostics: Diagnostic[] = [];

  function parseFile(path: string): ModuleTree {
    const text = readLibrary(path);
    if (text === undefined) diagnostics.push({ severity: "error", message: `lib/${path} is missing` });
    const parsed = parse({ path: `lib/${path}`, text: text ?? "" }, { library: true });
    diagnostics.push(...parsed.diagnostics);
    return parsed.tree;
  }

  const kernelTrees = KERNEL_FILES.map((name) => parseFile(`kernel/${name}.aria`));
  const privateTypes = privateTypesOf(kernelTrees);
  const withNames = (tree: ModuleTree): Source => ({ tree, names: publicNamesOf(tree, privateTypes) });
  const kernel = kernelTrees.map(withNames).filter(({ names }) => names.length > 0);
  const paths = STANDARD_MODULES.toSorted();
  const modules = paths.map((path) => withNames(parseFile(`${path.replaceAll(".", "/")}.aria`)));

  diagnostics.push(...[...kernel, ...modules].flatMap(missingComments));
  if (diagnostics.length > 0) return { diagnostics };
  const blocks = [
    INTRODUCTION,
    contents(paths),
    "## Builtins",
    "These need no import.",
    ...builtinSections(kernel.flatMap(({ names }) => names)),
    "## Modules",
    ...modules.flatMap(({ tree, names }, index) => [`### ${paths[index]}`, summary(tree), list(names)]),
  ];
  return { output: `${blocks.filter((block) => block !== "").join("\n\n")}\n`, diagnostics };
}

function missingComments({ tree, names }: Source): Diagnostic[] {
  const missing = names
    .filter(({ description }) => description === undefined)
    .map(({ usage, span }): Diagnostic => {
      const hint = "put one line that starts with '## ' directly above it";
      return { severity: "error", message: `'${usage}' has no doc comment`, span, hint };
    });
  if (purposeOf(tree) !== undefined) return missing;
  return [{ severity: "error", message: `${tree.file.path} must start with '### ' and what it is for` }, ...missing];
}

/** The kernel spreads a type over several files, so its names are sorted by type instead of by file. */
function builtinSections(names: readonly PublicName[]): string[] {
  const types = new Set(names.flatMap(({ type }) => type ?? []).sort());
  return [undefined, ...types].flatMap((type) => [
    `### ${type ?? "Functions and constants"}`,
    list(names.filter((name) => name.type === type)),
  ]);
}

/** One line of links for each folder of modules. */
function contents(paths: readonly string[]): string {
  const folders = new Map<string, string[]>();
  for (const path of paths) {
    const [root, folder, ...rest] = path.split(".");
    const link = `[${rest.join(".")}](#${path.replaceAll(".", "")})`;
    folders.set(`${root}.${folder}`, [...(folders.get(`${root}.${folder}`) ?? []), link]);
  }
  const lines = Array.from(folders, ([folder, links]) => `- \`${folder}\`: ${links.join(", ")}`);
  return ["Contents:", "", "- [Builtins](#builtins)", ...lines].join("\n");
}

function summary(tree: ModuleTree): string {
  const imports = tree.body.filter((statement) => statement.kind === "import");
  const loaded = imports
    .map(({ path }) => path.map(({ text }) => text))
    .filter((path) => path.every(isPublic) && path[1] !== "core")
    .map((path) => path.join("."));
  const passedOn = imports.flatMap(({ names }) => (names === "all" ? [] : names.map(({ text }) => text)));
  const sentence = (opening: string, items: readonly string[]): string[] =>
    items.length === 0 ? [] : [`${opening} ${items.map((item) => `\`${item}\``).join(", ")}.`];
  return [purposeOf(tree), ...sentence("Loads", loaded), ...sentence("Also gives", passedOn)].join(" ");
}

function list(names: readonly PublicName[]): string {
  return names.map(({ usage, description }) => `- \`${usage}\` — ${description ?? ""}`).join("\n");
}
