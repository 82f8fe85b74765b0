// Run-time errors: what is refused, and where the report points. One module holds them all, and its input picks one.
import test from "ava";
import { load } from "../../dist/tools/loader/index.js";
import { buildAri } from "../support/ari.js";

/** `^` marks the token that the report must start at. */
const FAULTS = [
  ['1 ^== "1"', "cannot compare an Int with a String"],
  ["true ^!= 1", "cannot compare a Bool with an Int"],
  ["Math.abs ^== Math.abs", "cannot compare a Function with a Function"],
  ["_ ^== _", "cannot compare a Placeholder"],
  ['"a" ^+ 1', "cannot apply '+' to a String and an Int"],
  ["[1] ^<= [2]", "cannot apply '<='"],
  ["[=>] ^>= [=>]", "cannot apply '>='"],
  ["true ^< false", "cannot apply '<'"],
  ["1.0 ^& 1", "cannot apply '&'"],
  ["1 ^/ -0.0", "division by zero"],
  ["-1 ^>> 1", "negative"],
  ["1 ^<< -1", "negative"],
  ["1.0^..2", "cannot apply '..'"],
  ['for c in "é"^.."z" do c end', "one ASCII character"],
  ['""^.."z"', "one ASCII character"],
  ["0^..1 << 40", "too long"],
  ["^~1.0", "must be an Int, not a Float"],
  ["^-:a", "must be a number, not an Atom"],
  ["nil ^|| true", "must be Bools, not nil"],
  ["true ^&& 1", "must be Bools, not an Int"],
  ["1 && 1 ^/ 0", "division by zero"],
  ["_ is ^Placeholder", "knows no type"],
  ["1 is ^int", "did you mean 'Int'?"],
  ["1 ^as Bool", "cannot convert to 'Bool'"],
  [":a ^as String", "cannot convert an Atom to a String"],
  ["String^(nil)", "cannot convert nil"],
  ...["", "-", " 1", "1.0", "1_0", "9223372036854775808", "-9223372036854775809"].map((text) => [
    `Int^("${text}")`,
    "to an Int",
  ]),
  ...["", ".", "1e", "1e999", "1 ", "-nan", "_1", "1__0", "0x1", "0xp1", "0x1p1024"].map((text) => [
    `Float^("${text}")`,
    "to a Float",
  ]),
  ["nil^[0]", "not nil"],
  [":a^[0]", "not an Atom"],
  ["[1]^[0.0]", "an index must be an Int"],
  ["[1]^[]", "an index must be an Int"],
  ["var a = [1] a[-2] ^= 0", "the index -2 is out of range"],
  ['var s = "a" s[0] ^= :b', "must be a String"],
  ['var s = "a" s[] ^= "b"', "an index must be an Int"],
  ["var d = [=>] d[] ^= 1", "without a key"],
  ["let a = [1] ^a[0] = panic()", "cannot be assigned"],
  ["^missing = panic()", "'missing' is not declared"],
  ["var n = 3 n ^/= 2", "holds an Int and cannot be assigned a Float"],
  ["var x = nil x ^= 1", "holds nil"],
  ['(func p do p ^= :a end)("a")', "holds a String and cannot be assigned an Atom"],
  ["var total = 1 ^totl", "did you mean 'total'?"],
  ["let p = ^println", "can only be called"],
  ["let f = func do ^late end f() let late = 1", "has not been declared yet"],
  ["false && (let x = true) ^x", "has not been declared yet"],
  ["let x = 1 if true then var ^x = 2 end", "already declared"],
  ["let f = func do let ^x = 1 end f() let x = 2 f()", "already declared"],
  ["for i in 1..2 do let ^i = 0 end", "already declared"],
  ["^for in [1] do end", "one variable or two"],
  ["^for a, b, c in 1..2 do end", "one variable or two"],
  ["^switch 1\ncase 1.0 then 1 end", "is a Float, but its subject is an Int"],
  ['^switch :a do case "a" then 1 end', "its subject is an Atom"],
  ["^switch 1 do case _ then 1 end", "is a Placeholder"],
  ["^switch nil do case 1 then 1 end", "its subject is nil"],
  ["^switch do case 1 then 1 end", "its subject is a Bool"],
  ["1^(panic())", "must be a Function, not an Int"],
  ["((a) -> a)^(1, 2)", "takes at most 1 argument, but is given 2"],
  ["(func a = 1, b do a end)^(1)", "needs 2 arguments, but is given 1"],
  ["(func a, ...rest do a end)^(1)", "needs 2 arguments, but is given 1"],
  ["(func x: Float\nx\nend)^(1)", "the argument 'x' must be a Float, not an Int"],
  ['(func x: Int = "a"\nx\nend)^()', "must be an Int, not a String"],
  ["(func ...all: Int\nall\nend)^(1, nil)", "each argument of 'all' must be an Int, not nil"],
  ["(func x: Widget do x end)^(1)", "must be a Widget"],
  ["(func -> Int\nreturn\nend)^()", "the result must be an Int, not nil"],
  ["1 ^|> 2", "must be a call"],
  ["println^(1, 2)", "takes at most 1 argument"],
  ["typeof^()", "needs 1 argument"],
  ["panic^([1, :a], 2)", "panic: [1, :a]"],
  ["module ^Enum end", "already a module 'Enum'"],
  ["for i in 1..2 do module ^Twice end end", "already a module 'Twice'"],
  ["^Enun.size([])", "did you mean 'Enum'?"],
  ["Enum.^length([])", "has no member 'length'"],
  ["^Later.a module Later let a = 1 end", "has not been declared yet"],
  ["module Loop let a = Loop.^b let b = 1 end Loop.a", "has not been evaluated yet"],
  ["module Same let a = 1 let ^a = 2 end Same.a", "already declared"],
  ['Enum.size^("abc")', "must be an Array, not a String"],
  ["Enum.map^([1], (a, b) -> a)", "needs 2 arguments"],
  ["Enum.map([1], func x\nx ^% 0\nend)", "division by zero"],
  ['Enum.contains?^(["a", 1], 1)', "cannot compare"],
  ['Enum.delete^([1], "0")', "cannot compare"],
  ['Dict.contains?^([1 => 0, "a" => 0], "a")', "cannot compare"],
  ["Dict.insert^([1 => 0], 1, 0)", "already has the key '1'"],
  ["Dict.update^([1 => nil], 1, 0)", "has no value for the key '1'"],
  ["Dict.delete^([=>], :a)", "has no value for the key ':a'"],
  ['String.first^("")', "no first character"],
  ["String.count^(:a)", "must be a String, not an Atom"],
  ['String.slice^("a", -1, 1)', "negative"],
  ['String.join^([1], "")', "must be a String or an Atom"],
  ...["(", "[a", "a**", "a{1001}", "(a)\\\\1", "(?=a)"].map((pattern) => [`String.match?^("", "${pattern}")`, ""]),
  ["Math.floor^(1)", "must be a Float, not an Int"],
  ['Math.max^("a", "b")', "must be a number"],
  ["runtime_rand^(1, 1)", "must be less"],
];

let source = "switch Int(prompt())\n";
const places = FAULTS.map(([code], at) => {
  source += `case ${at}\n`;
  const before = (source + code.slice(0, code.indexOf("^"))).split("\n");
  source += `${code.replace("^", "")}\n`;
  return `main.ari:${before.length}:${before.at(-1).length + 1}`;
});
source += "end\n";

for (const mode of ["closed", "open"]) {
  test.serial(`each fault stops the program with its message and place in the ${mode} mode`, async (t) => {
    const module = new WebAssembly.Module(await buildAri(source, { mode, exports: [] }));
    for (const [at, [code, message]] of FAULTS.entries()) {
      const { status, report } = await t.throwsAsync(load({ module, stdin: `${at}\n` }), undefined, code);
      const place = /main\.ari:\d+:\d+/.exec(report)?.[0];
      t.deepEqual([status, place, report.includes(message)], [1, places[at], true], `${code}\n${report}`);
    }
  });
}
