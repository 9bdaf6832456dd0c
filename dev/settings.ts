import { join } from 'node:path';
import { fromEnvFile, loadEnvFile } from '@/cli/env-file';
import { packageRoot } from '@/lib/platform/config/package-root';
import { requireNoMistypedSetting } from '@/lib/platform/config/setting-names';
import { loadSettings, type Settings } from '@/lib/platform/config/settings';

/** The settings of `npm start`, on a data folder of the checkout's own. */
export function developmentSettings(flags?: { host?: string; port?: string }): Settings {
  loadEnvFile();
  requireNoMistypedSetting(process.env);
  const env = { ...process.env };
  // `npm start` reads the same .env, so a folder that it names holds real data.
  if (fromEnvFile.has('MNEMOSYNE_DATA_DIR')) delete env.MNEMOSYNE_DATA_DIR;
  env.MNEMOSYNE_DATA_DIR ||= join(packageRoot(), '.dev', 'data');
  // Next.js prints a line for each request, so ours would only repeat it.
  env.MNEMOSYNE_LOG_LEVEL ||= 'warn';
  // A migration that is still being written must never reach a real database.
  const external = Object.keys(env).filter((name) => /^(MNEMOSYNE_)?DATABASE_/.test(name) && env[name]);
  if (external.length > 0)
    console.error(`Development uses the embedded database, so it ignores ${external.join(' and ')}.`);
  return loadSettings({ ...env, ...Object.fromEntries(external.map((name) => [name, undefined])) }, flags);
}
