import test from "ava";
import { aria, temporaryFolder } from "../support/index.js";

const FILES = {
  "good.aria": "import shared;\nfunc main(words) { println(shared.first(words)); }\n",
  "bad.aria": "import shared;\nfunc main() { println(shared.frist([1])); }\n",
  "shared.aria": "func first(list) {\n    val spare = 1;\n    return list[0];\n}\n",
  "broken.ari": "let = 1\n",
};

test("warnings leave the status at 0, and --prove turns what is in doubt into errors", async (t) => {
  const folder = temporaryFolder(t, FILES);
  const plain = await aria(folder, ["check", "good.aria"]);
  t.like(plain, { status: 0, stdout: "" });
  t.regex(plain.stderr, /^Warning: 'spare' is never used\n.*shared\.aria:2:9\]/);
  const proved = await aria(folder, ["check", "--prove", "good.aria"]);
  t.is(proved.status, 1);
  t.regex(proved.stderr, /Error: cannot prove that this index is in range\n.*shared\.aria:3:17\]/);
});

test("--json has the reports of all files once, also for those that cannot be read or parsed", async (t) => {
  const folder = temporaryFolder(t, FILES);
  const { status, stdout, stderr } = await aria(folder, [
    "check",
    "--json",
    "bad.aria",
    "good.aria",
    "broken.ari",
    "no",
  ]);
  t.deepEqual([status, stderr], [1, ""]);
  const [typo, ...others] = JSON.parse(stdout);
  t.deepEqual(typo, {
    severity: "error",
    message: "the module 'shared' has no attribute 'frist'",
    hint: "did you mean 'first'?",
    file: `${folder}/bad.aria`,
    line: 2,
    column: 30,
    endLine: 2,
    endColumn: 35,
  });
  t.deepEqual(
    others.map(({ severity, file }) => [severity, file]),
    [
      ["warning", `${folder}/shared.aria`],
      ["error", `${folder}/broken.ari`],
      ["error", undefined],
    ],
  );
});

test("it needs a file", async (t) => {
  t.is((await aria(temporaryFolder(t), ["check"])).status, 2);
});
