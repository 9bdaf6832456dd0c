import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { packageRoot } from '@/lib/platform/config/package-root';

/** The shell blocks of a page, or of one section of it. */
export function commandsIn(page, heading) {
  const text = readFileSync(join(packageRoot(), 'docs', page), 'utf8');
  const section = heading ? text.split(/^#+ /m).find((each) => each.startsWith(`${heading}\n`)) : text;
  const blocks = [...section.matchAll(/^```sh\n([^]*?)^```/gm)].map(([, block]) => block);
  expect(blocks.length).toBeGreaterThan(0);
  return blocks.join('');
}
