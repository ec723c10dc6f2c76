// Patterns start with `**/` because `make lint` runs this from the repository's root.
import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

export default defineConfig(
  globalIgnores(['**/target/', '**/test-results/', '**/playwright-report/']),
  js.configs.recommended,
  { languageOptions: { globals: globals.node }, ignores: ['**/app/**'] },
  { languageOptions: { globals: globals.browser }, files: ['**/app/**/*.js'] },
  {
    files: ['**/*.ts'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    // Playwright requires `{}` from a fixture or test that uses no other fixture.
    rules: { 'no-empty-pattern': ['error', { allowObjectPatternsAsParameters: true }] },
  },
);
