/** Writes docs/library.md. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { renderDiagnostics } from "../../compiler/diagnostics/render.js";
import { loadToolchain, PACKAGE_ROOT } from "../build/assets.js";
import { libraryPage } from "./library-page.js";

const { output, diagnostics } = libraryPage(loadToolchain().readLibrary);
if (output === undefined) {
  process.stderr.write(renderDiagnostics(diagnostics, { colour: process.stderr.isTTY }));
  process.exitCode = 1;
} else {
  writeFileSync(join(PACKAGE_ROOT, "docs", "library.md"), output);
}
