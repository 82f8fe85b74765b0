import test from "ava";
import { assertionText } from "../dist/compiler/aria/syntax/assertion-text.js";
import { parse } from "../dist/compiler/aria/syntax/parser.js";
import { printTree } from "../dist/compiler/aria/syntax/print.js";

function treeOf(text, library = false) {
  const { tree, diagnostics } = parse({ path: "test.aria", text }, { library });
  if (diagnostics.length > 0) throw new Error(`${text}: ${diagnostics[0].message}`);
  return tree;
}

const expressionOf = (text) => treeOf(`(${text});`).body[0].value.inner;

/** Each row is a source and its printed tree. */
function reads(title, rows) {
  test(title, (t) => {
    for (const [text, expected] of rows) t.is(printTree(treeOf(text)).replace(/\s+/g, " ").trim(), expected, text);
  });
}

reads("operators group by precedence", [
  ["1 + 2 * 3 - 4;", "(binary 1 + (binary 2 * 3) - 4)"],
  ["a || b && c | d;", "(binary a || b && c | d)"],
  ["x & 1 == 0;", "(binary x & (binary 1 == 0))"],
  ["x isa A | B;", "(binary (binary x isa A) | B)"],
  ["1 << 2 + 3 < 4 == b;", "(binary (binary (binary 1 << (binary 2 + 3)) < 4) == b)"],
  ["!a.b * -c;", "(binary (! (attribute a b)) * (- c))"],
  ["a ?? b ? c : d;", "(fallback a (conditional b c d))"],
  ["a ? b ? 1 : 2 : c ? 3 : 4;", "(conditional a (conditional b 1 2) (conditional c 3 4))"],
]);

reads("a minus sign joins a literal only after a prefix operator or in a target", [
  ["3 -2;", "(binary 3 - 2)"],
  ["-5;", "-5"],
  ["--5;", "5"],
  ["-5.abs();", "(- (call (attribute 5 abs)))"],
  ["--5.abs();", "(- (call (attribute -5 abs)))"],
  ["--2.5;", "(- -2.5)"],
  ["-0x10;", "(- 16)"],
  ["- 9223372036854775808;", "-9223372036854775808"],
  ["-1.x = -1.x;", "(assign (attribute -1 x) = (- (attribute 1 x)))"],
]);

reads("a question mark is a suffix, a conditional or a fallback", [
  ["x? - 1;", "(binary (propagate x) - 1)"],
  ["x?[0];", "(index (propagate x) 0)"],
  ["x ? [0] : 1;", "(conditional x (list 0) 1)"],
  ["c ? x? : 0;", "(conditional c (propagate x) 0)"],
  ["x? == 1 ? a : b;", "(conditional (binary (propagate x) == 1) a b)"],
  ["x?? - 1;", "(fallback x -1)"],
  ["x?? + 1;", "(binary (propagate (propagate x)) + 1)"],
  ["x???y;", "(fallback (propagate x) y)"],
  ["x??(1);", "(fallback x (group 1))"],
  ["x??(1, 2);", "(call (propagate (propagate x)) 1 2)"],
  ["x??();", "(call (propagate (propagate x)))"],
  ["x ?? (|a, b| => a);", "(fallback x (group (lambda (parameters a b) (return a))))"],
  ["x?? | y;", "(binary (propagate (propagate x)) | y)"],
  ["x ?? |y| => y;", "(fallback x (lambda (parameters y) (return y)))"],
  ["c ? E::A : E::B;", "(conditional c (case E A) (case E B))"],
  ["c ? o { .a } : 0;", "(conditional c (writes o (.a a)) 0)"],
]);

reads("question marks that the original interpreter misjudges are accepted", [
  ["x? ? 1 : 2;", "(conditional (propagate x) 1 2)"],
  ["x? || y ? 1 : 2;", "(conditional (binary (propagate x) || y) 1 2)"],
  ["x?[0] == E::A;", "(binary (index (propagate x) 0) == (case E A))"],
  ["c ? |a, b| => a : d;", "(conditional c (lambda (parameters a b) (return a)) d)"],
  ["if x?[0] {} val y: T = 1;", "(if (index (propagate x) 0) (then)) (val (y (: T) 1))"],
]);

reads("other suffixes", [
  ["x!= 1;", "(binary x != 1)"],
  ["x!! == 1;", "(binary (force (force x)) == 1)"],
  ["E::A(x);", "(case E A x)"],
  ["E::A(x,);", "(call (case E A) x)"],
  ["E::A();", "(call (case E A))"],
  ["m[1, 2][];", "(index (index m 1 2))"],
  ['"a"@up.len();', '(call (attribute (sigil "a" up) len))'],
]);

reads("a brace after an expression is a write list only if it reads as one", [
  ["if o { .on = t }.on {}", "(if (attribute (writes o (.on t)) on) (then))"],
  ["if c { [0][0] = 1; }", "(if c (then (assign (index (list 0) 0) = 1)))"],
  ["l { [0] = || => { a; }, };", "(writes l ((at 0) (lambda (parameters) a)))"],
]);

reads("lambdas and parameters", [
  ["| | => 1;", "(lambda (parameters) (return 1))"],
  ["|x: A|B, y = 1|2| => x;", "(lambda (parameters (x (: (binary A | B))) (y (binary 1 | 2))) (return x))"],
  ["func f(a ...) {}", "(func f (parameters a ...))"],
  ["func f(...,) = 1;", "(func f (parameters ...) (return 1))"],
]);

reads("a contextual word is a name wherever that reading works", [
  ["val = 1;", "(assign val = 1)"],
  ["for(x);", "(call for x)"],
  ["val isa Int;", "(binary val isa Int)"],
  ["val isa = 1;", "(val (isa 1))"],
  ["for in in for {}", "(for in for (do))"],
  ["try { .a };", "(writes try (.a a))"],
  ["guard(x).do(f);", "(call (attribute (call guard x) do) f)"],
  ["guard g = x {}", "(guard g x (do))"],
  ["break;", "break"],
  ["while c { break; } else { continue; }", "(while c (do (break)) (else (continue)))"],
  ["import * from;", "(binary import * from)"],
  ["import from from from;", "(import from from)"],
]);

reads("a word is split after a keyword when it cannot be a name", [
  ["funcmain() {}", "(func main (parameters))"],
  ["valx = 1;", "(assign valx = 1)"],
  ["valx = 1, y = 2;", "(val (x 1) (y 2))"],
  ["{ returnx; }", "(block returnx)"],
  ["if1.5e+3 > x {} elsifx {} elsifx(1);", "(if (binary 1500.0 > x) (then) x (then)) (call elsifx 1)"],
  ["forx iny {}", "(for x y (do))"],
  ["try {} catche {}", "(try (do) (catch e))"],
  ["match x { caseA(v) andisaInt => {} }", "(match x (arm (case A v) (isa Int) (then)))"],
  ["structS { typevalx = 1; operatoru-() = 1; }", "(struct S (type-val (x 1)) (operator u- (parameters) (return 1)))"],
]);

reads("declarations", [
  ['flag: no_std; flag: uses_dylib("x");', '(flag no_std) (flag uses_dylib "x")'],
  ["import a.b; import x, y from a; import * from a;", "(import a.b) (import a x y) (import a *)"],
  ["struct S : M, N, { include O }", "(struct S (include M) (include N) (include O))"],
  ["enum E { case A case B(Int), type func f() {} }", "(enum E (case A) (case B Int) (type-func f (parameters)))"],
  ["extension a.B { reverse operator <<(x) {} }", "(extension (attribute a B) (reverse-operator << (parameters x)))"],
  [
    "mixin M { operator []=(v) {} operator ()() {} }",
    "(mixin M (operator []= (parameters v)) (operator () (parameters)))",
  ],
  ["a, b.c = 1, 2; d[0] >>= 1;;", "(assign a (attribute b c) = 1 2) (update (index d 0) >>= 1)"],
  ["val 名前 = 😀, $é = a__b;", "(val (名前 😀) ($é a__b))"],
]);

test("number literals", (t) => {
  const values = {
    "007": 7n,
    "1_000": 1000n,
    "0xAB_cd": 0xabcdn,
    "0b1_0": 2n,
    "0o777777777777777777777": 2n ** 63n - 1n,
    "0xFFFFFFFFFFFFFFFF": -1n,
    "9223372036854775807": 2n ** 63n - 1n,
    [`${"0".repeat(100)}1`]: 1n,
    "1.5E+2f": 150,
    "1.0e999": Infinity,
  };
  for (const [text, value] of Object.entries(values)) t.is(expressionOf(text).value, value, text);
});

test("string escapes are never errors", (t) => {
  const values = [
    [String.raw`"\n\r\t\\n"`, "\n\r\t\\n"],
    [String.raw`'\x41\Xe9\u{1F600}\U{+42}'`, "Aé😀B"],
    [String.raw`"\q\0\"`, "\\q\\0\\"],
    [String.raw`"\xZZ\x😀😀\u41\u{D800}\u{110000}\u{}\x4"`, "41"],
    [String.raw`"\u{41"`, "A"],
    ['"# a\nb"', "# a\nb"],
  ];
  for (const [text, value] of values) t.is(expressionOf(text).value, value, text);
});

test("only the library may use names that start with two underscores", (t) => {
  t.is(printTree(treeOf("__a.__b;", true)), "(attribute __a __b)\n");
  t.throws(() => treeOf("a.__b;"), { message: /two underscores/ });
});

test("spans cover the places that errors point at", (t) => {
  const covered = ({ file, start, end }) => file.text.slice(start, end);
  const sum = expressionOf("a.f( 1 ) + m[ i, j ]");
  t.is(covered(sum.span), "a.f( 1 ) + m[ i, j ]");
  t.is(covered(sum.first.at), "( 1 )");
  t.is(covered(sum.first.callee.name.span), "f");
  t.is(covered(sum.rest[0].operand.at), "i, j");
  t.is(covered(treeOf(" funcmain() {} ").body[0].name.span), "main");
});

test("a tree that is too wide for a line is printed as an outline", (t) => {
  const name = "n".repeat(60);
  t.is(
    printTree(treeOf(`func f() { ${name}; ${name}(); }`)),
    `(func f\n  (parameters)\n  ${name}\n  (call ${name}))\n`,
  );
});

test("the text of an assertion", (t) => {
  const texts = [
    [`x + 1==3 && s == "a b"`, "x+1 == 3&&s == a b"],
    ["f(0x1F, 1_0, 1.50f, - # sign\n 2,)[ i ]", "f(0x1F,1_0,1.50f,-2)[i]"],
    ["(a isa T)?b!:c??!d", "(a isa T) ? b! : c ?? !d"],
    ["o { .a=E::A( [1, 2] ), .b, [0]=x? }@s", "o{.a = E::A([1,2]), .b, [0] = x?}@s"],
    ["|a:Int, b=1, ...|=>a < b", "|a : Int,b = 1,...| => a<b"],
  ];
  for (const [text, expected] of texts) t.is(assertionText(expressionOf(text)), expected);
});
