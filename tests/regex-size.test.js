import test from "ava";
import { run } from "../dist/tools/api/index.js";
import { buildSource } from "./support/index.js";

const search = (pattern) => `import Regex from aria.string.regex; println(Regex.new("${pattern}").any_match("λ"));`;
const classify = (body) => `import aria.string.classes; val s = readln(""); println(${body});`;

test("literal patterns bring in the Unicode properties only if they name one", async (t) => {
  const modules = [];
  for (const pattern of ["\\w", "\\p{Greek}", "\\PN"]) {
    modules.push(await buildSource(search(pattern)));
    t.is((await run(modules.at(-1))).stdout, "true\n", pattern);
  }
  t.true(modules[0].length < modules[1].length - 25_000);
});

test("each class of String brings in only its own table", async (t) => {
  const sizeOf = async (body) => (await buildSource(classify(body), { strip: true })).length;
  const none = await sizeOf("s.is_whitespace()");
  const one = await sizeOf("s.is_digit()");
  const three = await sizeOf("s.is_alphanumeric()");
  t.true(one - none < 1100 && three - one > 700, `${none}, ${one}, ${three}`);
});
