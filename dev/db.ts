// The entry point of `npm run db:migrate`, `db:check` and `db:studio`.
import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Command } from 'commander';
import { runProgram } from '@/cli/run-program';
import { packageRoot } from '@/lib/platform/config/package-root';
import { migrationNames } from '@/lib/platform/db/migrate';
import { openDatabase } from '@/lib/platform/db/open-database';
import { hasCluster, openEmbeddedDatabase } from '@/lib/platform/embedded-postgres/embedded-database';
import { StartupError } from '@/lib/platform/errors/startup-error';
import { developmentSettings } from './settings';

async function prisma(args: string[], env: Record<string, string>): Promise<void> {
  const child = spawn(process.execPath, ['node_modules/prisma/build/index.js', ...args], {
    cwd: packageRoot(),
    stdio: 'inherit',
    env: { ...process.env, CHECKPOINT_DISABLE: '1', ...env },
  });
  // This process outlives Prisma's, so that it can stop the database.
  for (const signal of ['SIGINT', 'SIGTERM'] as const) process.on(signal, () => child.kill(signal));
  const [code] = (await once(child, 'exit')) as [number | null];
  if (code && !child.killed) throw new StartupError(`"prisma ${args[0]}" failed.`);
}

/** The SQL that leads from the migrations to schema.prisma, which Prisma works out on a throw-away database. */
async function missingSql(): Promise<string> {
  const folder = mkdtempSync(join(tmpdir(), 'mnemosyne-shadow-'));
  const output = join(folder, 'missing.sql');
  const { url, superuserUrl, close } = await openEmbeddedDatabase(folder, randomBytes(16).toString('hex'));
  try {
    const sides = ['--from-migrations', 'prisma/migrations', '--to-schema', 'prisma/schema.prisma'];
    await prisma(['migrate', 'diff', ...sides, '--script', '--output', output], {
      DATABASE_URL: superuserUrl,
      SHADOW_DATABASE_URL: url,
    });
    const sql = readFileSync(output, 'utf8');
    return /^[A-Z]/m.test(sql) ? sql : '';
  } finally {
    await close();
    rmSync(folder, { recursive: true });
  }
}

async function writeMigration(words: string[], flags: { name?: string; empty?: boolean }): Promise<void> {
  const sql = await missingSql();
  if (!sql && !flags.empty) return console.log('The migrations already agree with schema.prisma.');
  const number = String(parseInt(migrationNames().at(-1) ?? '0') + 1).padStart(4, '0');
  const name =
    (flags.name ?? words.join(' '))
      .toLowerCase()
      .match(/[a-z\d]+/g)
      ?.join('_') ?? 'schema_change';
  const folder = join('prisma', 'migrations', `${number}_${name}`);
  mkdirSync(join(packageRoot(), folder));
  writeFileSync(join(packageRoot(), folder, 'migration.sql'), sql);
  console.log(`${sql}\nWrote ${join(folder, 'migration.sql')}. A server applies it when it next starts.`);
}

async function requireNoDrift(): Promise<void> {
  const sql = await missingSql();
  if (!sql) return;
  console.error(sql);
  throw new StartupError('schema.prisma and the migrations differ by this SQL. Run "npm run db:migrate".');
}

async function openStudio(args: string[]): Promise<void> {
  const settings = developmentSettings();
  if (!hasCluster(settings.dataDir))
    throw new StartupError(`There is no data in ${settings.dataDir} yet. Run "npm run dev" first.`);
  const { embedded, close } = await openDatabase(settings, 'use');
  // As the superuser, since row-level security would hide all content from the server's own role.
  const url = embedded?.superuserUrl.replace(/postgres$/, 'mnemosyne') ?? '';
  await prisma(['studio', ...args], { DATABASE_URL: url }).finally(close);
}

const program = new Command('db').exitOverride();
program
  .command('migrate [name...]')
  .option('--name <name>')
  .option('--empty', 'write one even if the schema is unchanged')
  .action(writeMigration);
program.command('check').action(requireNoDrift);
program.command('studio [args...]').allowUnknownOption().action(openStudio);
await runProgram(() => program.parseAsync());
