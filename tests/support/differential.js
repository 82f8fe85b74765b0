import { filesOf } from "../../dist/tools/fuzz/batch.js";
import { fuzz } from "../../dist/tools/fuzz/fuzz.js";
import { wasmtime } from "./index.js";

process.env.ARIA_DEBUG ??= "1";

/** Fails with the shrunk program if a generated one does not do what the reference evaluator says. */
export async function expectAgreement(t, options) {
  const finding = await fuzz({ wasmtime, ...options });
  const files = finding === undefined ? [] : Object.entries(filesOf(finding.batch));
  const listing = files.map(([name, source]) => `# ${name}\n${source}`).join("\n");
  t.true(finding === undefined, `${finding?.configuration}, ${finding?.difference}\n${listing}`);
}
