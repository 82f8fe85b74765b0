import { builtinModules } from "node:module";
import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";

const nodeModules = {
  regex: `^(node:.*|${builtinModules.join("|")})$`,
  message: "This code also runs in browsers: take what it needs as an argument.",
};
const binaryen = { regex: "^binaryen$", message: "Only compiler/codegen talks to Binaryen." };
const tools = { regex: "/tools/", message: "The compiler does not depend on its wrappers." };

export default defineConfig(
  globalIgnores(["dist", ".cache", "**/*.generated.ts", "tools/bench/workloads"]),
  js.configs.recommended,
  typescript.configs.recommended,
  {
    rules: {
      "@typescript-eslint/no-explicit-any": "error",
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_", ignoreRestSiblings: true }],
    },
  },
  { files: ["**/*.js"], languageOptions: { globals: globals.node } },
  { files: ["examples/canvas/main.js"], languageOptions: { globals: globals.browser } },
  {
    files: ["bin/*.js"],
    languageOptions: { sourceType: "commonjs" },
    rules: { "@typescript-eslint/no-require-imports": "off" },
  },
  {
    files: ["compiler/**/*.ts", "tools/**/*.ts"],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      eqeqeq: "error",
      "@typescript-eslint/no-floating-promises": "error",
      "@typescript-eslint/no-misused-promises": "error",
      "@typescript-eslint/no-unsafe-argument": "error",
      "@typescript-eslint/no-unsafe-assignment": "error",
      "@typescript-eslint/no-unsafe-call": "error",
      "@typescript-eslint/no-unsafe-member-access": "error",
      "@typescript-eslint/no-unsafe-return": "error",
      "@typescript-eslint/switch-exhaustiveness-check": ["error", { considerDefaultExhaustiveForUnions: true }],
    },
  },
  {
    files: ["compiler/**", "tools/host/wasi/**", "tools/host/{browser,description,failure,guest-memory,instance}.ts"],
    rules: {
      "no-restricted-imports": ["error", { patterns: [nodeModules, binaryen, tools] }],
      "no-restricted-globals": ["error", "process", "Buffer", "console", "require", "fetch", "window", "document"],
    },
  },
  { files: ["compiler/codegen/**"], rules: { "no-restricted-imports": ["error", { patterns: [nodeModules, tools] }] } },
  // AssemblyScript has 64-bit integer literals.
  { files: ["runtime-as/**"], rules: { "no-loss-of-precision": "off" } },
);
