const [PUSH, LOAD, STORE, JUMP, JUMP_UNLESS] = [0, 1, 2, 3, 4];
const OPERATORS = new Map(["+", "-", "*", "/", "%", "<", "=", "length"].map((word, at) => [word, op(5 + at, null)]));

function op(kind, payload) {
  return { kind, payload };
}

function operand(word) {
  if (/^\d+$/.test(word)) return op(PUSH, Number(word));
  return word[0] === ">" ? op(STORE, word.slice(1)) : word[0] === "'" ? op(PUSH, word.slice(1)) : op(LOAD, word);
}

function compile(source) {
  const code = [];
  const open = [];
  for (const word of source.split(" ").filter((word) => word !== "")) {
    if (word === "begin") open.push(code.length);
    else if (word === "while" || word === "if") open.push(code.push(op(JUMP_UNLESS, 0)) - 1);
    else if (word === "else") {
      code[open.pop()] = op(JUMP_UNLESS, code.length + 1);
      open.push(code.push(op(JUMP, 0)) - 1);
    } else if (word === "end") code[open.pop()] = op(JUMP, code.length);
    else if (word === "repeat") {
      code[open.pop()] = op(JUMP_UNLESS, code.length + 1);
      code.push(op(JUMP, open.pop()));
    } else code.push(OPERATORS.get(word) ?? operand(word));
  }
  return code;
}

class Machine {
  stack = [];
  variables = new Map();
  steps = 0;

  apply(f) {
    const right = this.stack.pop();
    this.stack.push(f(this.stack.pop(), right));
  }

  run(code) {
    for (let at = 0; at < code.length; ) {
      const { kind, payload } = code[at++];
      this.steps++;
      switch (kind) {
        case 0: this.stack.push(payload); break;
        case 1: this.stack.push(this.variables.get(payload)); break;
        case 2: this.variables.set(payload, this.stack.pop()); break;
        case 3: at = payload; break;
        case 4: if (!this.stack.pop()) at = payload; break;
        case 5: this.apply((a, b) => a + b); break;
        case 6: this.apply((a, b) => a - b); break;
        case 7: this.apply((a, b) => a * b); break;
        case 8: this.apply((a, b) => Math.trunc(a / b)); break;
        case 9: this.apply((a, b) => a % b); break;
        case 10: this.apply((a, b) => a < b); break;
        case 11: this.apply((a, b) => a === b); break;
        case 12: this.stack.push(this.stack.pop().length); break;
      }
    }
  }
}

const source =
  "0 >total 1 >start begin start limit < while start >n ' >path begin 1 n < while " +
  "n 2 % 0 = if n 2 / >n else n 3 * 1 + >n path 'u + >path end repeat " +
  "total path length + >total start 1 + >start repeat";
const machine = new Machine();
machine.variables.set("limit", Number(process.argv[2]));
machine.run(compile(source));
console.log(`${machine.variables.get("total")} ${machine.steps}`);
