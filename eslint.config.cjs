const js = require("@eslint/js");
const globals = require("globals");

// These were written before ESLint was used. Add no file to the list.
const exempt = [
  "{completing,copying,curate-files,curate-queue,curate-record,i18n,query,session,things}.js",
  "reader/{choosing,drafts,drawing,editor,libraries,main,menus,navigation}.js",
  "reader/{offsets,regions,resizing,scrolling,viewer}.js",
];

module.exports = [
  { ignores: ["web/static/lib/", ...exempt.map((files) => `web/static/${files}`)] },
  js.configs.recommended,
  {
    files: ["**/*.js"],
    languageOptions: { globals: globals.browser },
    rules: { eqeqeq: "error", "no-eval": "error", "no-var": "error", "prefer-const": "error" },
  },
];
