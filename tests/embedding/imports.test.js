// The bridge imports Map and aria.host for itself. A program must behave as if it had not.
import test from "ava";
import { buildEmbedded, load } from "../support/embedding.js";

const SOURCE = `
func show() = println([hasattr([], "map"), hasattr(aria, "structures"), hasattr(aria, "iterator"), hasattr(aria, "host")]);
show();
import * from aria.structures.map;
show();
func is_ours(map) = map isa Map && map isa aria.structures.map.Map;
`;

for (const mode of process.env.CI ? ["closed", "open"] : ["closed"]) {
  test(`a module shows only once the program imports it (${mode})`, async (t) => {
    let printed = "";
    const module = await buildEmbedded(SOURCE, { mode });
    const { exports } = await load({ module, stdout: (text) => (printed += text) });
    t.is(printed, "[false, false, false, false]\n[true, true, true, false]\n");
    t.true(exports.is_ours(new Map()));
  });
}

test("a Map can arrive in a program that does not import it", async (t) => {
  const source = 'func total(map) = [map.map(|entry| => entry.value).sum(), hasattr([], "sum")];';
  const { exports } = await load({ module: await buildEmbedded(source) });
  t.deepEqual(exports.total(new Map(Object.entries({ a: 1, b: 2 }))), [3, false]);
});
