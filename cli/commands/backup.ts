import { createWriteStream, mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { Command } from 'commander';
import { say } from '@/cli/terminal';
import type { BackupHeader } from '@/lib/oversight/maintenance/backup-format';
import { loadSettings, type Settings } from '@/lib/platform/config/settings';
import { defaultKeyFile } from '@/lib/platform/crypto/root-secret';
import { backUp } from '@/lib/oversight/maintenance/back-up';
import { restore } from '@/lib/oversight/maintenance/restore';
import { StartupError } from '@/lib/platform/errors/startup-error';

/** A backup is read twice, since all of it is checked before a database is made, so one from stdin is kept in a file meanwhile. */
async function restoreFromStdin(settings: Settings, endAccess?: boolean): Promise<BackupHeader> {
  if (process.stdin.isTTY) throw new StartupError('"restore -" reads a backup from stdin. Pipe one in.', 2);
  const folder = mkdtempSync(join(tmpdir(), 'mnemosyne-'));
  const path = join(folder, 'backup');
  try {
    await pipeline(process.stdin, createWriteStream(path));
    return await restore(settings, path, endAccess);
  } catch (error) {
    if (error instanceof StartupError) error.message = error.message.replace(path, 'What came on stdin');
    throw error;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export function addBackupCommands(program: Command): void {
  program
    .command('backup <file>')
    .description('copy the whole database to a file, or with - to stdout, while the server runs or not')
    .option('--encrypt', 'seal the backup under the root key, which is the default')
    .option('--no-encrypt', 'leave the backup as readable as the database is')
    .action(async (path: string, { encrypt = true }: { encrypt?: boolean }) => {
      const settings = loadSettings(process.env);
      if (path === '-' && process.stdout.isTTY)
        throw new StartupError('"backup -" writes to stdout. Send that to a file or a pipe.', 2);
      await backUp(settings, path === '-' ? process.stdout : path, encrypt).catch(
        (error: NodeJS.ErrnoException) => {
          throw path === '-' && error.code === 'EPIPE'
            ? new StartupError(
                'The pipe closed before the backup was whole, so what it got cannot be restored.',
              )
            : error;
        },
      );
      const key = settings.mnemonic
        ? 'your phrase and its passphrase'
        : (settings.keyFile ?? defaultKeyFile(settings));
      say(
        `Wrote ${path === '-' ? 'the backup' : path}. Keep the root key too (${key}), in another place: the backup does not hold it, and cannot be restored without it.`,
      );
    });
  program
    .command('restore <file>')
    .description('load a backup from a file, or with - from stdin, into an empty database')
    .option('--end-access', 'end every token, session, connection, team JWT and link in the copy')
    .action(async (path: string, { endAccess }: { endAccess?: boolean }) => {
      const settings = loadSettings(process.env);
      const { created_at: made } = await (path === '-'
        ? restoreFromStdin(settings, endAccess)
        : restore(settings, path, endAccess));
      say(`Restored the backup of ${made}.`);
      say(
        endAccess
          ? 'Every credential in it has ended. People can still sign in, and each team works again once it is rotated.'
          : 'Any credential that was revoked or rotated after that works again. Repeat those changes, or restore with --end-access.',
      );
      if (process.getuid?.() === 0 && !settings.databaseUrl && statSync(settings.dataDir).uid === 0)
        say(
          `${settings.dataDir} belongs to root. If the server runs as another user, give it to that user with chown -R.`,
        );
    });
}
