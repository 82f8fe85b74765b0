/**
 * Shows a tree as nested lists, each on one line if it fits: `val x = 1 + f(2);` is `(val (x (binary 1 + (call f 2))))`.
 */
import { type Form, list, printForms } from "../../forms.js";
import type { Binder, Block, Expression, Flag, Member, ModuleTree, Routine, Statement, Test, Write } from "../ast.js";

export function printTree(tree: ModuleTree): string {
  return printForms([...tree.flags.map(flagForm), ...tree.body.map(statementForm)]);
}

function flagForm(flag: Flag): Form {
  return list("flag", flag.kind, flag.kind === "uses_dylib" ? JSON.stringify(flag.library) : undefined);
}

function blockForm(label: string, block: Block): Form {
  return list(label, block.map(statementForm));
}

function elseForm(block: Block | undefined): Form | undefined {
  return block && blockForm("else", block);
}

function statementForm(node: Statement): Form {
  switch (node.kind) {
    case "struct":
    case "enum":
    case "mixin":
      return memberForm(node);
    case "import": {
      const names = node.names === "all" ? "*" : node.names.map((name) => name.text);
      return list("import", node.path.map((name) => name.text).join("."), names);
    }
    case "expression":
      return expressionForm(node.value);
    case "val":
      return list(
        "val",
        node.declarations.map((each) => binderForm(each, each.value)),
      );
    case "assign":
      return list("assign", node.places.map(expressionForm), "=", node.values.map(expressionForm));
    case "update":
      return list("update", expressionForm(node.place), `${node.operator}=`, expressionForm(node.value));
    case "assert":
      return list("assert", expressionForm(node.test));
    case "if": {
      const branches = node.branches.flatMap(({ test, body }) => [expressionForm(test), blockForm("then", body)]);
      return list("if", branches, elseForm(node.otherwise));
    }
    case "while":
      return list("while", expressionForm(node.test), blockForm("do", node.body), elseForm(node.otherwise));
    case "for":
      return list(
        "for",
        node.name.text,
        expressionForm(node.source),
        blockForm("do", node.body),
        elseForm(node.otherwise),
      );
    case "match": {
      const arms = node.arms.map(({ tests, body }) => list("arm", tests.map(testForm), blockForm("then", body)));
      return list("match", expressionForm(node.subject), arms, elseForm(node.otherwise));
    }
    case "try":
      return list("try", blockForm("do", node.body), list("catch", node.name.text, node.handler.map(statementForm)));
    case "guard":
      return list("guard", node.name.text, expressionForm(node.value), blockForm("do", node.body));
    case "block":
      return blockForm("block", node.body);
    case "func":
      return list("func", node.name.text, routineForms(node.routine));
    case "extension":
      return list("extension", expressionForm(node.target), node.members.map(memberForm));
    case "return":
    case "throw":
      return list(node.kind, node.value && expressionForm(node.value));
    case "break":
    case "continue":
      return list(node.kind);
  }
}

function testForm(test: Test): Form {
  if (test.kind === "compare") return list(test.operator, expressionForm(test.operand));
  return list("case", test.name.text, test.binder && binderForm(test.binder, undefined));
}

function binderForm({ name, annotation }: Binder, value: Expression | undefined): Form {
  if (annotation === undefined && value === undefined) return name.text;
  return list(name.text, annotation && list(":", expressionForm(annotation)), value && expressionForm(value));
}

function routineForms({ parameters, variadic, body }: Routine): Form[] {
  const forms = parameters.map((parameter) => binderForm(parameter, parameter.fallback));
  return [list("parameters", forms, variadic ? "..." : undefined), ...body.map(statementForm)];
}

function memberForm(node: Member): Form {
  switch (node.kind) {
    case "struct":
    case "enum":
    case "mixin":
      return list(node.kind, node.name.text, node.members.map(memberForm));
    case "method":
      return list(node.onType ? "type-func" : "func", node.name.text, routineForms(node.routine));
    case "operator":
      return list(node.reverse ? "reverse-operator" : "operator", node.operator, routineForms(node.routine));
    case "values":
      return list(
        "type-val",
        node.declarations.map((each) => binderForm(each, each.value)),
      );
    case "include":
      return list("include", expressionForm(node.mixin));
    case "case":
      return list("case", node.name.text, node.payload && expressionForm(node.payload));
  }
}

function expressionForm(node: Expression): Form {
  switch (node.kind) {
    case "int":
      return String(node.value);
    case "float":
      return Object.is(node.value, -0) ? "-0.0" : String(node.value).replace(/^-?\d+$/, "$&.0");
    case "string":
      return JSON.stringify(node.value);
    case "name":
      return node.name.text;
    case "group":
      return list("group", expressionForm(node.inner));
    case "list":
      return list("list", node.items.map(expressionForm));
    case "lambda":
      return list("lambda", routineForms(node.routine));
    case "prefix":
      return list(node.operator, expressionForm(node.operand));
    case "binary": {
      const rest = node.rest.flatMap(({ operator, operand }) => [operator, expressionForm(operand)]);
      return list("binary", expressionForm(node.first), rest);
    }
    case "conditional":
      return list("conditional", [node.test, node.then, node.otherwise].map(expressionForm));
    case "fallback":
      return list("fallback", expressionForm(node.value), expressionForm(node.otherwise));
    case "attribute":
    case "sigil":
      return list(node.kind, expressionForm(node.target), node.name.text);
    case "call":
      return list("call", expressionForm(node.callee), node.args.map(expressionForm));
    case "index":
      return list("index", expressionForm(node.target), node.indices.map(expressionForm));
    case "case":
      return list("case", expressionForm(node.target), node.name.text, node.payload && expressionForm(node.payload));
    case "writes":
      return list("writes", expressionForm(node.target), node.writes.map(writeForm));
    case "propagate":
    case "force":
      return list(node.kind, expressionForm(node.target));
  }
}

function writeForm(write: Write): Form {
  const place = write.kind === "attribute" ? `.${write.name.text}` : list("at", write.indices.map(expressionForm));
  return list(place, expressionForm(write.value));
}
