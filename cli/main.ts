#!/usr/bin/env node
import { setFlagsFromString } from 'node:v8';
import { Command } from 'commander';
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
import { loadEnvFile } from './env-file';
import { runProgram } from './run-program';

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
      const { routeModules } = await import('./routes.generated');
      await serve(settings, (use) => use(routeModules));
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

// V8 would optimise Prisma's WebAssembly at each start. With this budget, which busy code still reaches, `users list`
// takes 390 ms in place of 570.
setFlagsFromString('--wasm-tiering-budget=100000000');
await runProgram(async () => {
  // An editor starts `mcp` in whatever project is open, whose .env must not decide where the token goes.
  if (process.argv[2] !== 'mcp') loadEnvFile();
  await buildProgram().parseAsync();
});
