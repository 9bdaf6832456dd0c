// Each run also leaves the runner's own JSON report, from which count-tests.mjs sums a whole CI run.
import { join } from 'node:path';
import { root, run } from './steps.mjs';

export const REPORTS = join(root, 'test-results', 'reports');

/**
 * @param {string[]} projects
 * @param {Record<string, string>} env
 * @param {string[]} [more] Further arguments.
 * @returns {void}
 */
export function runVitest(projects, env, more = []) {
  const report = join(REPORTS, `vitest-${projects.join('-')}.json`);
  const args = [
    ...projects.map((project) => `--project=${project}`),
    `--reporter=${env.SOAK ? 'verbose' : 'default'}`,
    '--reporter=json',
    `--outputFile.json=${report}`,
  ];
  run(process.execPath, ['node_modules/vitest/vitest.mjs', 'run', ...args, ...more], {
    stdio: 'inherit',
    env,
  });
}

/**
 * @param {string} name What to call the report.
 * @param {Record<string, string>} env
 * @param {string[]} more Further arguments.
 * @returns {void}
 */
export function runPlaywright(name, env, more) {
  run(process.execPath, ['node_modules/@playwright/test/cli.js', 'test', '--reporter=list,json', ...more], {
    stdio: 'inherit',
    env: { ...env, PLAYWRIGHT_JSON_OUTPUT_FILE: join(REPORTS, `playwright-${name}.json`) },
  });
}
