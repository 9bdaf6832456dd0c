import { statSync } from 'node:fs';
import type { Command } from 'commander';
import { say } from '@/cli/terminal';
import { loadSettings } from '@/lib/platform/config/settings';
import { defaultKeyFile } from '@/lib/platform/crypto/root-secret';
import { backUp } from '@/lib/oversight/maintenance/back-up';
import { restore } from '@/lib/oversight/maintenance/restore';

export function addBackupCommands(program: Command): void {
  program
    .command('backup <file>')
    .description('copy the whole database to a file, while the server runs or not')
    .option('--encrypt', 'seal the file under the root key')
    .action(async (path: string, flags: { encrypt?: boolean }) => {
      const settings = loadSettings(process.env);
      await backUp(settings, path, flags.encrypt);
      const key = settings.mnemonic
        ? 'your phrase and its passphrase'
        : (settings.keyFile ?? defaultKeyFile(settings));
      say(
        `Wrote ${path}. Keep the root key too (${key}), in another place: the backup does not hold it, and cannot be restored without it.`,
      );
      if (!flags.encrypt) say('The file is as readable as the database is. Add --encrypt to encrypt it.');
    });

  program
    .command('restore <file>')
    .description('load a backup into an empty database')
    .action(async (path: string) => {
      const settings = loadSettings(process.env);
      const { created_at: made } = await restore(settings, path);
      say(
        `Restored the backup of ${made}. Any credential that was revoked or rotated after that works again, so repeat those changes.`,
      );
      if (process.getuid?.() === 0 && !settings.databaseUrl && statSync(settings.dataDir).uid === 0)
        say(
          `${settings.dataDir} belongs to root. If the server runs as another user, give it to that user with chown -R.`,
        );
    });
}
