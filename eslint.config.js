import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["internal/pages/static/lib/", "bin/", "dist/"] },
  js.configs.recommended,
  { languageOptions: { globals: { ...globals.browser, OpenSeadragon: "readonly" } }, rules: { eqeqeq: "error", "prefer-const": "error" } },
];
