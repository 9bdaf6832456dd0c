#!/usr/bin/env node
import { setFlagsFromString } from 'node:v8';
import { Command, CommanderError } from 'commander';
import { addAuditCommands } from '@/cli/commands/audit';
import { addBackupCommands } from '@/cli/commands/backup';
import { addIngestCommand } from '@/cli/commands/ingest';
import { addLibraryCommands, addWorkspaceCommands } from '@/cli/commands/libraries';
import { addMcpCommand } from '@/cli/commands/mcp';
import { addSearchCommand } from '@/cli/commands/search';
import { addSessionCommands } from '@/cli/commands/sessions';
import { addSigningKeyCommands } from '@/cli/commands/signing-keys';
import { addSyncCommand } from '@/cli/commands/sync';
import { addTeamCommands } from '@/cli/commands/teams';
import { addTokenCommands } from '@/cli/commands/tokens';
import { addUserCommands } from '@/cli/commands/users';
import { requireNoMistypedSetting } from '@/lib/platform/config/setting-names';
import { loadSettings } from '@/lib/platform/config/settings';
import { VERSION } from '@/lib/platform/config/version';
import { isProblem } from '@/lib/platform/errors/problem';
import { StartupError } from '@/lib/platform/errors/startup-error';
import { loadEnvFile } from './env-file';
import { say } from './terminal';

function buildProgram(): Command {
  const program = new Command('mnemosyne')
    .description('A self-hosted knowledge server for AI agents')
    .version(VERSION)
    .exitOverride()
    .hook('preAction', () => requireNoMistypedSetting(process.env));
  program
    .command('serve')
    .description('run the server, its database and its job worker')
    .option('--host <address>', 'the address to listen on')
    .option('--port <number>', 'the port to listen on')
    .action(async (flags: { host?: string; port?: string }) => {
      const settings = loadSettings(process.env, flags);
      // React picks its build when it is first imported.
      Object.assign(process.env, { NODE_ENV: 'production' });
      const { serve } = await import('@/lib/server/start/serve');
      await serve(settings, (await import('./routes.generated')).routeModules);
    });
  addUserCommands(program);
  addTokenCommands(program);
  addSigningKeyCommands(program);
  addAuditCommands(program);
  addBackupCommands(program);
  addSessionCommands(program);
  addSearchCommand(program);
  addWorkspaceCommands(program);
  addLibraryCommands(program);
  addIngestCommand(program);
  addSyncCommand(program);
  addMcpCommand(program);
  addTeamCommands(program);
  return program;
}

/** Says what went wrong in one line, and gives the exit code. */
function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  say(error instanceof Error ? error.message : String(error));
  if (error instanceof StartupError) return error.exitCode;
  return isProblem(error) && error.code === 'INVALID_REQUEST' ? 2 : 1;
}

// V8 would spend a second at each start on optimising Prisma's WebAssembly. Code that stays busy still reaches this budget.
setFlagsFromString('--wasm-tiering-budget=100000000');
// A reader such as `head` may leave early, and that must not stop a command before it has closed the database.
process.stdout.on('error', () => {});
process.stderr.on('error', () => {});
let exitCode = 0;
try {
  // An editor starts `mcp` in whatever project is open, whose .env must not decide where the token goes.
  if (process.argv[2] !== 'mcp') loadEnvFile();
  await buildProgram().parseAsync();
} catch (error) {
  exitCode = report(error);
}
// Libraries leave timers behind, so the process is ended, once what it wrote has been taken.
await Promise.all(
  [process.stdout, process.stderr].map((stream) => new Promise((resolve) => stream.write('', resolve))),
);
process.exit(exitCode);
