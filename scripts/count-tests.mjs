// Prints "N passed, M failed" for the reports in a folder, and exits 1 unless some passed and none failed.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { REPORTS } from './test-runners.mjs';

/**
 * @typedef {{ passed: number, failed: number }} Counts
 * @typedef {{ stats: { expected: number, unexpected: number, flaky: number }, errors: unknown[] }} PlaywrightReport
 * @typedef {{ status: string, assertionResults: { status: string }[] }} VitestFile
 * @typedef {{ numPassedTests: number, numFailedTests: number, testResults: VitestFile[] }} VitestReport
 */

/**
 * A file that fails outside its tests, as when it cannot be loaded, counts as one failure.
 * @param {PlaywrightReport | VitestReport} report
 * @returns {Counts}
 */
function countsIn(report) {
  if ('stats' in report) {
    const { expected, unexpected, flaky } = report.stats;
    return { passed: expected, failed: unexpected + flaky + report.errors.length };
  }
  const broken = report.testResults.filter(
    ({ status, assertionResults }) =>
      status === 'failed' && assertionResults.every((test) => test.status !== 'failed'),
  );
  return { passed: report.numPassedTests, failed: report.numFailedTests + broken.length };
}

const folder = process.argv[2] ?? REPORTS;
let [passed, failed] = [0, 0];
for (const name of existsSync(folder) ? readdirSync(folder) : []) {
  const counts = countsIn(JSON.parse(readFileSync(join(folder, name), 'utf8')));
  passed += counts.passed;
  failed += counts.failed;
}
console.log(`${passed} passed, ${failed} failed`);
process.exitCode = passed > 0 && failed === 0 ? 0 : 1;
