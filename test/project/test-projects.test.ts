import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { packageRoot } from '@/lib/platform/config/package-root';

test.each([
  ['without', '', ['quick']],
  ['with', '/some/program', ['quick', 'pooled']],
])(
  '%s the programs of the pooled tests, naming a file picks the projects that can run',
  (_, path, projects) => {
    const listed = execFileSync(
      process.execPath,
      ['node_modules/vitest/vitest.mjs', 'list', 'late-bodies', '--filesOnly', '--json'],
      {
        cwd: packageRoot(),
        env: { ...process.env, PGBOUNCER_PATH: path, POSTGRES_15_PATH: path },
        encoding: 'utf8',
      },
    );
    expect(JSON.parse(listed).map(({ projectName }) => projectName)).toEqual(projects);
  },
);
