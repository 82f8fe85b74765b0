/** Finds, reads and parses every source of a program, and reports the errors of all of them in one run. */
import type { Diagnostic, Span } from "../diagnostics/diagnostic.js";
import { decodeSource } from "../diagnostics/source.js";
import { closestSpelling } from "../diagnostics/spelling.js";
import { MAX_IMPORT_DEPTH } from "../limits.js";
import { type CompileOptions, hasLoader, type Outcome, type Toolchain } from "../options.js";
import { foldersAbove, joinPath, relativePath } from "../paths.js";
import type { Import, ModuleTree } from "./ast.js";
import { BRIDGE_MODULE, CORE_MODULES, KERNEL_FILES, STANDARD_MODULES } from "./library.js";
import type { LoadedModule, LoadedProgram } from "./modules.js";
import { parse } from "./syntax/parser.js";

interface Source {
  /** The name that reports show. */
  readonly name: string;
  readonly content: Uint8Array | string;
  /** The absolute path, or undefined for a file of the library. */
  readonly location: string | undefined;
}

export function loadProgram(
  options: CompileOptions,
  toolchain: Pick<Toolchain, "readLibrary">,
): Outcome<LoadedProgram> {
  return new Loader(options, toolchain).load();
}

export class Loader {
  private readonly diagnostics: Diagnostic[] = [];
  /** Every module comes after those that it imports. */
  private readonly modules: LoadedModule[] = [];
  /** By identity: the dotted path, and for a widget also its folder. Undefined stands for a module that failed. */
  private readonly finished = new Map<string, LoadedModule | undefined>();
  /** The identities and dotted paths of the modules being loaded, outermost first. */
  private readonly active = new Map<string, string>();
  /** A file that is reached by two paths is loaded twice, but its errors are reported once. */
  private readonly reported = new Set<string>();
  /** What the user's modules were read from. */
  private readonly sources = new Map<LoadedModule, Source>();
  private readonly mainFolder: string;
  private readonly searchFolders: readonly string[];

  constructor(
    private readonly options: CompileOptions,
    private readonly toolchain: Pick<Toolchain, "readLibrary">,
  ) {
    this.mainFolder = foldersAbove(options.entry).at(0) ?? ".";
    this.searchFolders = [...(options.importFolders ?? []), this.mainFolder];
  }

  load(): Outcome<LoadedProgram> {
    const { entry } = this.options;
    const source = this.readFile(entry, entry);
    if (source === undefined) return { diagnostics: [{ severity: "error", message: `cannot read '${entry}'` }] };
    return this.loadWithLibrary(source);
  }

  /** Loads the library, and an empty main program for the inputs of a session to add to. */
  loadSessionStart(name: string): Outcome<LoadedProgram> {
    return this.loadWithLibrary({ name, content: "", location: this.options.entry });
  }

  /** Loads an input of a session, and what it imports that is new or has changed. */
  loadInput(name: string, text: string): Outcome<LoadedModule> {
    this.diagnostics.length = 0;
    this.reported.clear();
    const before = new Set(this.finished.values());
    const tree = this.parseSource({ name, content: text, location: this.options.entry }, true);
    if (tree?.body.some(({ kind }) => kind === "import") === true) this.forgetChanged();
    const output = tree && this.loadImports(undefined, tree, { name, content: text, location: this.options.entry });
    if (this.diagnostics.length === 0) return { output, diagnostics: [] };
    for (const [identity, module] of this.finished) {
      if (module === undefined || !before.has(module)) this.finished.delete(identity);
    }
    return { diagnostics: [...this.diagnostics] };
  }

  /** A module comes after its imports, so one pass also finds those that depend on a changed file. */
  private forgetChanged(): void {
    const changed = new Set<LoadedModule>();
    for (const [identity, module] of this.finished) {
      const source = module && this.sources.get(module);
      if (module === undefined || source?.location === undefined) continue;
      const content = this.options.files.read(source.location);
      const text = content === undefined ? undefined : decodeSource(source.name, content).output?.text;
      if (text === module.tree.file.text && ![...module.imports.values()].some((one) => changed.has(one))) continue;
      changed.add(module);
      this.finished.delete(identity);
    }
  }

  private loadWithLibrary(source: Source): Outcome<LoadedProgram> {
    const kernel = KERNEL_FILES.flatMap((name) => {
      const file = this.requireLibrary(`kernel/${name}.aria`);
      return (file && this.parseSource(file)) ?? [];
    });
    const core = CORE_MODULES.flatMap((path) => this.loadLibrary(path) ?? []);
    const bridge = hasLoader(this.options) ? this.loadLibrary(BRIDGE_MODULE) : undefined;
    const main = this.loadSource(undefined, source);
    const { diagnostics, modules } = this;
    if (main === undefined || diagnostics.length > 0) return { diagnostics };
    return { output: { kernel, core, main, bridge, modules }, diagnostics };
  }

  private loadLibrary(path: string): LoadedModule | undefined {
    return this.loadOnce(path, path, () => this.requireLibrary(fileOf(path)));
  }

  /** `find` reports its own failure, and is asked again at each import so that each gets its error. */
  private loadOnce(identity: string, path: string, find: () => Source | undefined): LoadedModule | undefined {
    if (this.finished.has(identity)) return this.finished.get(identity);
    const source = find();
    if (source === undefined) return undefined;
    this.active.set(identity, path);
    const module = this.loadSource(path, source);
    this.active.delete(identity);
    this.finished.set(identity, module);
    return module;
  }

  private loadSource(path: string | undefined, source: Source): LoadedModule | undefined {
    const tree = this.parseSource(source);
    return tree && this.loadImports(path, tree, source);
  }

  private loadImports(path: string | undefined, tree: ModuleTree, source: Source): LoadedModule {
    const imports = new Map<Import, LoadedModule>();
    for (const statement of tree.body) {
      if (statement.kind !== "import") continue;
      const imported = this.loadImport(statement, source);
      if (imported !== undefined) imports.set(statement, imported);
    }
    const module = { path, tree, library: source.location === undefined, imports };
    this.modules.push(module);
    this.sources.set(module, source);
    return module;
  }

  /** A tree with errors is returned too, so that its imports are still checked. */
  private parseSource({ name, content, location }: Source, interactive = false): ModuleTree | undefined {
    const decoded = decodeSource(name, content);
    const parsed = decoded.output && parse(decoded.output, { library: location === undefined, interactive });
    for (const diagnostic of (parsed ?? decoded).diagnostics) this.add(diagnostic);
    return parsed?.tree;
  }

  private loadImport({ path: names, span }: Import, importer: Source): LoadedModule | undefined {
    const path = names.map((name) => name.text).join(".");
    if (importer.location !== undefined && this.isPrivateModule(path)) {
      return this.report(
        span,
        `'${path}' is private to the standard library`,
        "docs/library.md lists the public modules",
      );
    }
    if (!path.startsWith("widget.")) return this.follow(path, path, span, () => this.search(path, span));

    const inner = path.slice("widget.".length);
    const above = importer.location === undefined ? [] : foldersAbove(importer.location);
    const widget = above.find((folder) => this.options.files.read(joinPath(folder, "widget.json")) !== undefined);
    if (widget === undefined) {
      const message = `cannot import module at path '${inner}': tried to import from widget without a widget.json`;
      return this.report(span, message, "put a file named widget.json in this file's folder, or in one above it");
    }
    const file = fileOf(inner);
    const find = (): Source | undefined =>
      this.readFile(joinPath(widget, file), `widget/${file}`) ??
      this.report(
        span,
        `cannot import module at path '${file}': import not found in widget`,
        "the path starts at the folder of the nearest widget.json",
      );
    return this.follow(`${widget}/${path}`, path, span, find);
  }

  /** The functions of such a module reach intrinsics without checking their arguments. */
  private isPrivateModule(path: string): boolean {
    return path.startsWith("aria.") && path.includes("._") && this.readLibrary(fileOf(path)) !== undefined;
  }

  private follow(identity: string, path: string, span: Span, find: () => Source | undefined): LoadedModule | undefined {
    if (this.active.has(identity)) {
      const cycle = [...this.active.values(), path].slice([...this.active.keys()].indexOf(identity));
      const hint = `the cycle is ${cycle.join(" -> ")}; move what they share into a module of its own`;
      return this.report(span, `'${path}' is a circular import reference`, hint);
    }
    if (this.active.size >= MAX_IMPORT_DEPTH && !this.finished.has(identity)) {
      return this.report(
        span,
        `imports are nested more than ${MAX_IMPORT_DEPTH} deep here`,
        "import the innermost modules first",
      );
    }
    return this.loadOnce(identity, path, find);
  }

  private search(path: string, span: Span): Source | undefined {
    const file = fileOf(path);
    // The rest of `lib/` is the kernel, which cannot be imported.
    let source = path.startsWith("aria.") ? this.readLibrary(file) : undefined;
    for (const folder of this.searchFolders) source ??= this.readFile(joinPath(folder, file), file);
    return source ?? this.report(span, `cannot import module at path '${file}': no such path`, missingModuleHint(path));
  }

  /** `shortName` serves for a file so far from the main program that a relative path would give away the absolute one. */
  private readFile(location: string, shortName: string): Source | undefined {
    const content = this.options.files.read(location);
    if (content === undefined) return undefined;
    const name = this.options.paths === "absolute" ? location : (relativePath(this.mainFolder, location) ?? shortName);
    return { name, content, location };
  }

  private readLibrary(name: string): Source | undefined {
    const content = this.toolchain.readLibrary(name);
    return content === undefined ? undefined : { name, content, location: undefined };
  }

  private requireLibrary(name: string): Source | undefined {
    return (
      this.readLibrary(name) ??
      this.report(undefined, `the standard library lacks '${name}'`, "install aria-wasm again")
    );
  }

  private report(span: Span | undefined, message: string, hint: string): undefined {
    this.add({ severity: "error", message, span, hint });
    return undefined;
  }

  private add(diagnostic: Diagnostic): void {
    const key = JSON.stringify([diagnostic.span?.file.path, diagnostic.span?.start, diagnostic.message]);
    if (!this.reported.has(key)) this.diagnostics.push(diagnostic);
    this.reported.add(key);
  }
}

function fileOf(path: string): string {
  return `${path.replaceAll(".", "/")}.aria`;
}

function missingModuleHint(path: string): string {
  const lastName = (dotted: string): string => dotted.slice(dotted.lastIndexOf(".") + 1).toLowerCase();
  const inside = STANDARD_MODULES.filter((module) => module.startsWith(`${path}.`));
  if (inside.length > 0) return `'${path}' is a folder; import a module in it, such as '${inside[0]}'`;
  const near =
    closestSpelling(path, STANDARD_MODULES) ?? STANDARD_MODULES.find((module) => lastName(module) === lastName(path));
  if (near !== undefined) return `did you mean '${near}'?`;
  return "modules are looked for in the standard library, ARIA_LIB_DIR, ARIA_LIB_DIR_EXTRA and the main program's folder";
}
