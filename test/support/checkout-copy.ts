import { cpSync, linkSync, mkdirSync, mkdtempSync, readdirSync, readlinkSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { packageRoot } from '@/lib/platform/config/package-root';

const LEFT_OUT = /^(\.(git|next|dev|env.*)|dist|node_modules|test|test-results|e2e|bench)$/;

function linkTree(from, to) {
  mkdirSync(to);
  for (const entry of readdirSync(from, { withFileTypes: true })) {
    const [source, target] = [join(from, entry.name), join(to, entry.name)];
    if (entry.isDirectory()) linkTree(source, target);
    else if (entry.isSymbolicLink()) symlinkSync(readlinkSync(source), target);
    else linkSync(source, target);
  }
}

/** A checkout that a test may edit. It lies inside this one, since its packages are hard links, which stay on one disk. */
export function copyCheckout() {
  mkdirSync(join(packageRoot(), '.dev'), { recursive: true });
  const folder = mkdtempSync(join(packageRoot(), '.dev', 'checkout-'));
  for (const name of readdirSync(packageRoot()).filter((each) => !LEFT_OUT.test(each)))
    cpSync(join(packageRoot(), name), join(folder, name), { recursive: true });
  linkTree(join(packageRoot(), 'node_modules'), join(folder, 'node_modules'));
  return folder;
}
