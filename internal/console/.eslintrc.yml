root: true
extends: eslint:recommended
env: {browser: true, es6: true}
globals: {globalThis: readonly}
parserOptions: {ecmaVersion: 2022, sourceType: module}
rules:
  eqeqeq: error
  no-eval: error
  no-implied-eval: error
  no-var: error
  prefer-const: error
  # Users' text must stay text.
  no-restricted-properties: [error, {property: innerHTML}, {property: outerHTML}, {property: insertAdjacentHTML}]
  # Debian's ESLint 6 takes all private methods for one name. tsc finds real duplicates.
  no-dupe-class-members: off
  # It flags most assignments after an await, and later versions no longer recommend it.
  require-atomic-updates: off
