import { execSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { join } from 'node:path';
import dockerignore from '@balena/dockerignore';
import { expect, onTestFinished, test } from 'vitest';
import { parse } from 'yaml';
import { packageRoot } from '@/lib/platform/config/package-root';
import { listFiles } from '@/scripts/steps.mjs';
import { temporaryFolder } from '@/test/support/server';

const read = (path) => readFileSync(join(packageRoot(), path), 'utf8');
const PRIVATE = [
  '.env',
  'deploy/.env',
  'deploy/.env.production',
  'deploy/root.key',
  'deploy/data/root.key',
  'nightly.backup',
];
const DEPLOY = [
  'Dockerfile',
  'Dockerfile.dockerignore',
  'compose.yaml',
  'mnemosyne.service',
  'nginx.conf',
].map((name) => `deploy/${name}`);

test('npm packs the deployment files, and no settings or keys that lie beside them', () => {
  const folder = temporaryFolder();
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const path of ['.gitignore', ...DEPLOY]) cpSync(join(packageRoot(), path), join(folder, path));
  writeFileSync(
    join(folder, 'package.json'),
    JSON.stringify({ ...JSON.parse(read('package.json')), scripts: {} }),
  );
  mkdirSync(join(folder, 'deploy/data'));
  for (const path of PRIVATE) writeFileSync(join(folder, path), 'secret');
  const [{ files }] = JSON.parse(
    execSync('npm pack --dry-run --json', { cwd: folder, encoding: 'utf8', stdio: 'pipe' }),
  );
  expect(files.map(({ path }) => path).sort()).toEqual([...DEPLOY, 'package.json']);
});

test("Docker's build is given what the package is built from, and no settings or keys", () => {
  const rules = dockerignore({ ignorecase: false }).add(read('deploy/Dockerfile.dockerignore'));
  const needed = [
    ...DEPLOY,
    'package.json',
    'package-lock.json',
    'instrumentation.tsx',
    'next.config.mjs',
    'app/.well-known/x/route.ts',
    'lib/x.ts',
  ];
  expect(rules.filter([...PRIVATE, 'lib/.env', ...needed])).toEqual(needed);
});

// npm puts the mark back when it updates that package. Take it out again: scripts/trim-model-runtime.mjs says why.
test("the lockfile does not let the model's runtime download GPU libraries", () => {
  expect(JSON.parse(read('package-lock.json')).packages['node_modules/onnxruntime-node']).not.toHaveProperty(
    'hasInstallScript',
  );
});

test.each([
  [
    'the command',
    ['lib', 'cli'],
    /(?<!test)\.ts$/,
    /(?:require|import\.meta\.url\))(?:\.resolve)?\(\s*'([^']+)'/g,
    '@e965/xlsx',
  ],
  // Turbopack's two ways of loading what it has not bundled.
  ['the console', ['.next/server'], /\.js$/, /\b\w\.[xy]\("([\w@][^"\s]*)"/g, 'next'],
])(
  'every package that %s loads from outside its bundle is installed with it',
  (_, folders, files, loading, example) => {
    const names = folders
      .flatMap(listFiles)
      .filter((file) => files.test(file))
      .flatMap((file) => [...read(file).matchAll(loading)].map(([, path]) => path))
      .filter((path) => !isBuiltin(path))
      .map((path) => /^(@[^/]+\/)?[^/]+/.exec(path)[0]);
    expect(names).toContain(example);
    const { dependencies } = JSON.parse(read('package.json'));
    expect([...new Set(names)].filter((name) => !(name in dependencies))).toEqual([]);
  },
);

// When this fails, next.config.mjs says what to do with the package that is linked.
test('the console reaches no package through a link, which npm would not pack', () => {
  expect(existsSync(join(packageRoot(), '.next', 'server'))).toBe(true);
  expect(existsSync(join(packageRoot(), '.next', 'node_modules'))).toBe(false);
});

test('Compose hands the server every setting in the .env file', () => {
  const { env_file } = parse(read('deploy/compose.yaml')).services.mnemosyne;
  expect(env_file).toMatchObject([{ path: '.env' }]);
});
