import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import reactHooks from 'eslint-plugin-react-hooks';
import typescript from 'typescript-eslint';

export default defineConfig(
  globalIgnores([
    '.next',
    '.dev',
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
    files: ['{app,bench,cli,components,dev,lib}/**/*.{ts,tsx}'],
    ignores: ['**/*.test.ts', 'bench/peers/**'],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      '@typescript-eslint/no-floating-promises': 'error',
    },
  },
  {
    files: ['{app,cli,lib}/**/*.{ts,tsx}'],
    // The throttle's library takes a pool, and maintenance works on the database as a whole.
    ignores: ['lib/platform/**', 'lib/oversight/maintenance/**', 'lib/accounts/passwords/throttle.ts'],
    rules: {
      'no-restricted-properties': [
        'error',
        ...['pool', 'reservedPool'].map((property) => ({
          property,
          message: 'Use one of the three ways to the database in docs/architecture.md.',
        })),
      ],
    },
  },
);
