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
    .action(async (path: string) => {
      const settings = loadSettings(process.env);
      await backUp(settings, path);
      const key = settings.mnemonic
        ? 'your phrase and its passphrase'
        : (settings.keyFile ?? defaultKeyFile(settings));
      say(
        `Wrote ${path}. Keep the root key too (${key}), in another place: the backup does not hold it, and cannot be restored without it.`,
      );
    });

  program
    .command('restore <file>')
    .description('load a backup into an empty database')
    .action(async (path: string) => {
      const { created_at: made } = await restore(loadSettings(process.env), path);
      say(
        `Restored the backup of ${made}. Any credential that was revoked or rotated after that works again, so repeat those changes.`,
      );
    });
}
