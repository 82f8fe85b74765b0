/** Finds, reads and parses the files of a program and of its library, and gathers their errors. */
import type { Diagnostic, SourceFile, Span } from "../diagnostics/diagnostic.js";
import { decodeSource } from "../diagnostics/source.js";
import type { CompileOptions, Toolchain } from "../options.js";
import { foldersAbove, joinPath, relativePath } from "../paths.js";
import type { Block } from "./ast.js";
import { parse } from "./syntax/parser.js";

export interface Source {
  readonly file: SourceFile;
  /** Where its own imports start from. */
  readonly folder: string;
}

export class Sources {
  readonly diagnostics: Diagnostic[] = [];
  /** By normalised path. Undefined stands for a file that cannot be decoded. */
  private readonly known = new Map<string, Source | undefined>();
  private readonly reported = new Set<string>();
  private readonly mainFolder: string;

  constructor(
    private readonly options: CompileOptions,
    private readonly toolchain: Pick<Toolchain, "readLibrary">,
  ) {
    this.mainFolder = foldersAbove(options.entry).at(0) ?? ".";
  }

  main(): Source | undefined {
    const { entry } = this.options;
    return this.open(entry, entry, { severity: "error", message: `cannot read '${entry}'` });
  }

  /** Begins an input of a session. The earlier errors are forgotten, and so are the files that have changed since. */
  input(name: string, text: string): Source {
    this.diagnostics.length = 0;
    this.reported.clear();
    for (const [location, source] of this.known) {
      const content = this.options.files.read(location);
      const now = content === undefined ? undefined : decodeSource(location, content).output;
      if (source === undefined || now?.text !== source.file.text) this.known.delete(location);
    }
    return { file: decodeSource(name, text).output as SourceFile, folder: this.mainFolder };
  }

  imported(path: string, importer: Source, span: Span): Source | undefined {
    const name = /\.[^/]*$/.test(path) ? path : `${path}.ari`;
    const location = joinPath(name.startsWith("/") ? "" : importer.folder, name);
    return this.open(location, name.slice(name.lastIndexOf("/") + 1), {
      severity: "error",
      message: `cannot import '${name}': there is no such file`,
      span,
      hint: "the path starts at the folder of the importing file",
    });
  }

  /** Gives a new tree each time, because a file that is imported in two places is resolved in two scopes. */
  parse({ file }: Source): Block {
    const { body, diagnostics } = parse(file);
    for (const diagnostic of diagnostics) this.report(diagnostic);
    return body;
  }

  /** `path` starts at `lib/ari`. */
  library(path: string): SourceFile {
    const text = this.toolchain.readLibrary(`ari/${path}`);
    if (text === undefined) throw new Error(`the standard library lacks 'ari/${path}'`);
    return { path: `ari/${path}`, text };
  }

  report(diagnostic: Diagnostic): void {
    const key = JSON.stringify([diagnostic.span?.file.path, diagnostic.span?.start, diagnostic.message]);
    if (!this.reported.has(key)) this.diagnostics.push(diagnostic);
    this.reported.add(key);
  }

  /** `shortName` serves for a file so far from the main program that a relative path would reveal the absolute one. */
  private open(location: string, shortName: string, missing: Diagnostic): Source | undefined {
    if (this.known.has(location)) return this.known.get(location);
    const content = this.options.files.read(location);
    if (content === undefined) {
      this.report(missing);
      return undefined;
    }
    const name = this.options.paths === "absolute" ? location : (relativePath(this.mainFolder, location) ?? shortName);
    const { output: file, diagnostics } = decodeSource(name, content);
    for (const diagnostic of diagnostics) this.report(diagnostic);
    const source = file && { file, folder: foldersAbove(location).at(0) ?? "." };
    this.known.set(location, source);
    return source;
  }
}
