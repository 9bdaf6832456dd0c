import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { packageRoot } from '@/lib/platform/config/package-root';

const PAGES = [
  'README.md',
  'CONTRIBUTING.md',
  'CHANGELOG.md',
  ...readdirSync(join(packageRoot(), 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

test.each(PAGES)("every row of %s's tables starts with its name and has its header's columns", (page) => {
  const tables = readFileSync(join(packageRoot(), page), 'utf8').match(/(^\|.*\n)+/gm) ?? [];
  const misshapen = tables.flatMap((table) => {
    const [header, ...rows] = table
      .trim()
      .split('\n')
      .map((row) => row.split(/(?<!\\)\|/).slice(1, -1));
    return rows.filter((cells) => cells.length !== header.length || !cells[0].trim());
  });
  expect(misshapen).toEqual([]);
});
