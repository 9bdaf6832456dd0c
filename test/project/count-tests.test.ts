import { spawnSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { packageRoot } from '@/lib/platform/config/package-root';
import { temporaryFolder } from '@/test/support/server';

const vitest = (numPassedTests, numFailedTests, testResults = []) => ({
  numPassedTests,
  numFailedTests,
  testResults,
});
const playwright = (expected, unexpected) => ({ stats: { expected, unexpected, flaky: 0 }, errors: [] });

test.each([
  [[vitest(5, 0), playwright(2, 0)], '7 passed, 0 failed', 0],
  [[vitest(5, 1), playwright(2, 2)], '7 passed, 3 failed', 1],
  [[vitest(5, 0, [{ status: 'failed', assertionResults: [] }])], '5 passed, 1 failed', 1],
  [[], '0 passed, 0 failed', 1],
])("CI's last line sums the reports: case %#", (reports, line, code) => {
  const folder = temporaryFolder();
  onTestFinished(() => rmSync(folder, { recursive: true }));
  reports.forEach((report, index) => writeFileSync(join(folder, `${index}.json`), JSON.stringify(report)));
  const script = join(packageRoot(), 'scripts', 'count-tests.mjs');
  const { stdout, status } = spawnSync(process.execPath, [script, folder], { encoding: 'utf8' });
  expect([stdout, status]).toEqual([`${line}\n`, code]);
});
