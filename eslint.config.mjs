// Not "type": "module" in package.json: that would also apply to JupyterLab's scripts in .venv.
import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: [".venv/", "site/", "build/", "dist/", "pgseda-lessons/"] },
  js.configs.recommended,
  {
    languageOptions: { globals: globals.browser },
    rules: { eqeqeq: "error", "no-var": "error", "prefer-const": "error" },
  },
];
