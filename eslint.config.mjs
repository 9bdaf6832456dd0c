import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import reactHooks from 'eslint-plugin-react-hooks';
import typescript from 'typescript-eslint';

const forbidImports = (files, group) => ({
  files,
  rules: {
    'no-restricted-imports': [
      'error',
      { patterns: [{ group, message: 'Imports run one way; see docs/architecture.md.' }] },
    ],
  },
});

export default defineConfig(
  globalIgnores([
    '.next',
    '**/dist',
    'lib/platform/generated',
    '**/*.generated.ts',
    'next-env.d.ts',
    'test-results',
    '**/.venv*',
  ]),
  js.configs.recommended,
  typescript.configs.strict,
  // tsc checks names, in the .mjs scripts too.
  { rules: { 'no-undef': 'off', eqeqeq: ['error', 'smart'] } },
  { files: ['{app,components}/**/*.{ts,tsx}'], ...reactHooks.configs.flat.recommended },
  {
    files: ['{app,bench,cli,components,lib}/**/*.{ts,tsx}'],
    ignores: ['**/*.test.ts', 'bench/peers/**'],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      '@typescript-eslint/no-floating-promises': 'error',
    },
  },
  forbidImports(['lib/**'], ['@/app/*', '@/cli/*', '@/components/*']),
);
