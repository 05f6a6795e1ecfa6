import js from "@eslint/js";
import globals from "globals";
import typescript from "typescript-eslint";

const emscripten = { addToLibrary: false, Module: false, wasmMemory: false, _tessera_post_to_host: false };

export default [
  { ignores: ["**/dist/"] },
  js.configs.recommended,
  ...typescript.configs.recommended,
  {
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
    rules: { "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_" }] },
  },
  { files: ["**/native/*.js"], languageOptions: { globals: emscripten } },
];
