import js from '@eslint/js';
import globals from 'globals';

const markup = 'Text of the traced program must stay text: use viewer/shell/dom.js.';

export default [
  js.configs.recommended,
  { files: ['tests/**/*.mjs'], languageOptions: { globals: globals.node } },
  { files: ['editors/**/*.js'], languageOptions: { sourceType: 'commonjs' } },
  {
    files: ['viewer/**/*.js'],
    languageOptions: { globals: globals.browser },
    rules: {
      eqeqeq: 'error',
      'no-eval': 'error',
      'no-shadow': 'error',
      'prefer-const': 'error',
      'no-restricted-properties': [
        'error',
        ...['innerHTML', 'outerHTML', 'insertAdjacentHTML'].map((property) => ({
          property,
          message: markup,
        })),
      ],
    },
  },
];
