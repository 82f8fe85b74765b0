// In this folder:
//
//     aria build geometry.aria --target js -o out/geometry.wasm
//     node main.js
import { AriaError, load } from "./out/geometry.js";

const { exports } = await load();
console.log(exports.area(3, 4));

const corner = exports.point(1, 2).moved(0.5, 0);
console.log(corner.x, `${corner}`);

try {
  exports.tiles(300, 0);
} catch (error) {
  if (!(error instanceof AriaError)) throw error;
  console.log(`${error.message} in line ${error.trace[0].line}`);
}
