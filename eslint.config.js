import js from "@eslint/js";
import globals from "globals";

const asText = "What users send stays text: build nodes, or set textContent.";

export default [
  js.configs.recommended,
  {
    languageOptions: { globals: globals.browser },
    rules: {
      curly: "error",
      eqeqeq: "error",
      "prefer-const": "error",
      "no-restricted-syntax": [
        "error",
        { selector: "AssignmentExpression[left.property.name=/^(inner|outer)HTML$/]", message: asText },
        { selector: "CallExpression[callee.property.name='insertAdjacentHTML']", message: asText },
      ],
    },
  },
];
