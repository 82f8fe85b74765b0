/** Shows a tree as nested lists: `let x = 1 + f(2)` is `(let x (binary 1 + (call f 2)))`. */
import { type Form, list, printForms } from "../../forms.js";
import type { Block, Expression, Parameter } from "../ast.js";

export function printTree(body: Block): string {
  return printForms(body.map(form));
}

const labelled = (label: string, block: Block | undefined): Form | undefined => block && list(label, block.map(form));

function parameterForm({ name, hint, fallback }: Parameter, variadic: boolean): Form {
  const head = (variadic ? "..." : "") + name.text + (hint === undefined ? "" : `:${hint.text}`);
  return fallback === undefined ? head : list(head, form(fallback));
}

function form(node: Expression): Form {
  switch (node.kind) {
    case "literal":
      return typeof node.value === "string" ? JSON.stringify(node.value) : node.text;
    case "nil":
      return "nil";
    case "placeholder":
      return "_";
    case "atom":
      return `:${node.name}`;
    case "name":
      return node.name.text;
    case "array":
      return list("array", node.items.map(form));
    case "dictionary":
      return list(
        "dictionary",
        node.entries.map((entry) => list(entry.map(form))),
      );
    case "declare":
      return list(node.keyword, node.name.text, form(node.value));
    case "assign":
      return list("assign", node.name.text, labelled("at", node.index && [node.index]), form(node.value));
    case "prefix":
      return list(node.operator, form(node.operand));
    case "binary":
    case "logical":
      return list(
        node.kind,
        form(node.first),
        node.rest.flatMap(({ operator, operand }) => [operator, form(operand)]),
      );
    case "is":
    case "as":
      return list(node.kind, form(node.value), node.type.text);
    case "call":
      return list("call", form(node.callee), node.args.map(form));
    case "pipe":
      return list("pipe", form(node.value), form(node.target));
    case "index":
      return list("index", form(node.target), form(node.index));
    case "member":
      return `${node.module.text}.${node.name.text}`;
    case "if":
      return list("if", form(node.test), labelled("then", node.then), labelled("else", node.otherwise));
    case "switch": {
      const cases = node.cases.map(({ values, body }) => list("case", list(values.map(form)), body.map(form)));
      return list("switch", node.subject && form(node.subject), cases, labelled("default", node.otherwise));
    }
    case "for": {
      const header = node.subject && [list(node.variables.map(({ text }) => text)), form(node.subject)];
      return list("for", header, labelled("do", node.body));
    }
    case "function": {
      const last = node.parameters.length - 1;
      const parameters = node.parameters.map((parameter, at) => parameterForm(parameter, node.variadic && at === last));
      return list("func", list(parameters), node.result && list("->", node.result.text), node.body.map(form));
    }
    case "module":
      return list("module", node.name.text, node.body.map(form));
    case "import":
      return list("import", JSON.stringify(node.path));
    case "return":
      return list("return", node.value && form(node.value));
    case "break":
    case "continue":
      return list(node.kind);
  }
}
