/** Fixed declarations, which a program starts with if it uses them. None needs another. */
export const HELPERS: Readonly<Record<string, string>> = {
  to: "import aria.range.int_extension;",
  // The compiler cannot know this 0, so what is computed from it is not folded.
  zero: "val zero = cmdline_arguments().len();",
  trace: 'func trace(label, x) { print(label); print(" "); return x; }',
  // These two reach a safepoint, one in a loop and one by recursion, while their callers hold values.
  churn: "func churn(x) { val l = []; while l.len() < 2 { l.append([x]); } return l[1][0]; }",
  descend: "func descend(x, n = 2) { if n < 1 { return x; } return descend([x], n - 1)[0]; }",
  same: "func same(x) = x;",
  boxed: "func boxed(x) { val l = []; l.append(x); return l; }",
  checked: 'func checked(ok, x) { if !ok { throw "refused"; } return x; }',
  apply: "func apply(f, x) = f(x);",
  Steps:
    "struct Steps { type func new(n) = alloc(This) { .n }; func iterator() = this; " +
    "func next() { if this.n <= 0 { return Maybe::None; } this.n -= 1; return Maybe::Some(this.n); } }",
  Mapped:
    "struct Mapped { type func new(from, f) = alloc(This) { .from = from.iterator(), .f }; " +
    "func iterator() = this; func next() = Maybe::Some(this.f(this.from.next()?)); }",
  Scope: 'struct Scope { type func new(f) = alloc(This) { .f }; func guard_exit() { print("left "); this.f(0); } }',
};
