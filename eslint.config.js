import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["target/", "runs/", ".venv/"] },
  js.configs.recommended,
  {
    files: ["crates/view/web/**/*.js"],
    languageOptions: { globals: { ...globals.browser, Plotly: "readonly" } },
    rules: {
      eqeqeq: "error",
      "no-var": "error",
      "prefer-const": "error",
      "no-restricted-syntax": [
        "error",
        {
          selector: "Identifier[name=/^(innerHTML|outerHTML|insertAdjacentHTML)$/]",
          message: "Build elements with dom.js, so that a user's text stays text.",
        },
      ],
    },
  },
];
