import { Option, type Command } from 'commander';
import {
  durationSeconds,
  JSON_FLAG,
  OVERLAP_FLAG,
  overlapOf,
  splitList,
  type ListFlags,
} from '@/cli/arguments';
import { allPages, printList, say } from '@/cli/terminal';
import { withDatabase } from '@/cli/with-database';
import { operatorPrincipal } from '@/lib/access/rights/operator';
import type { Principal } from '@/lib/access/rights/principal';
import { requireUser } from '@/lib/access/users/find-user';
import { revokeToken } from '@/lib/accounts/revocation/revoke-token';
import { createToken } from '@/lib/accounts/tokens/create-token';
import { hashPrefixIn, listTokens } from '@/lib/accounts/tokens/list-tokens';
import { rotateToken } from '@/lib/accounts/tokens/rotate-token';
import { createTokenInput } from '@/lib/accounts/tokens/token-schemas';
import { databaseTime, db } from '@/lib/platform/db/transaction';
import { StartupError } from '@/lib/platform/errors/startup-error';
import { isUuid } from '@/lib/platform/schemas/fields';
import { MAX_PAGE_SIZE } from '@/lib/platform/schemas/paging';
import { parseInput } from '@/lib/platform/schemas/parse-input';

interface CreateFlags {
  user: string;
  name: string;
  scopes?: string[];
  libraries?: string[];
  allLibraries?: boolean;
  tools?: string[];
  networks?: string[];
  expires?: string;
}

/** Daedalus's set-up runs `create_user_token` with no options, and needs these. */
const DAEDALUS_SCOPES = ['read', 'write', 'manage'];

function create(flags: CreateFlags, command: Command): Promise<void> {
  const lifeSeconds =
    flags.expires && !/^\d{4}-/.test(flags.expires) ? durationSeconds(flags.expires) : undefined;
  const forDaedalus =
    command.name() === 'create_user_token' &&
    !(flags.scopes ?? flags.libraries ?? flags.allLibraries ?? flags.tools);
  const input = parseInput(createTokenInput, {
    name: flags.name,
    scopes: forDaedalus ? DAEDALUS_SCOPES : splitList(flags.scopes),
    allowed_libraries: splitList(flags.libraries),
    all_libraries: flags.allLibraries,
    allowed_tools: splitList(flags.tools),
    allowed_networks: splitList(flags.networks),
    expires_at: lifeSeconds === undefined ? flags.expires : undefined,
  });
  // An empty shell variable must not take a restriction away.
  if (
    [input.allowed_libraries, input.allowed_tools, input.allowed_networks].some((list) => list?.length === 0)
  )
    throw new StartupError('--libraries, --tools and --networks need at least one value.', 2);
  return withDatabase(async () => {
    const user = await requireUser(db(), flags.user);
    if (!user.active) throw new StartupError(`${user.username} is disabled. Enable the user first.`);
    if (lifeSeconds !== undefined) input.expires_at = (await databaseTime(db(), lifeSeconds)).toISOString();
    const token = await createToken(operatorPrincipal(user), input);
    console.log(token.token);
    say(
      `Created ${token.masked} for ${token.username}, with scopes ${token.scopes.join(', ')}. It is not shown again.`,
    );
    if (token.expires_at) say(`It expires at ${token.expires_at}.`);
    if (forDaedalus)
      say(
        'create_user_token gives these scopes because Daedalus needs them, and manage can change the whole account. For anything else, use "mnemosyne tokens create".',
      );
    if (!token.scopes.includes('manage') && !token.all_libraries && token.allowed_libraries.length === 0)
      say(
        'It names no library, so it reaches none. To search or publish with it, use --libraries or --all-libraries.',
      );
  });
}

function addCreate(command: Command): void {
  command
    .description('generate a token, and print it')
    .requiredOption('--user <name>', 'whose token it is')
    .requiredOption('--name <name>', 'what it is for')
    .option('--scopes <scopes...>', 'of read, write, ingest, manage and admin; read unless given')
    .option('--libraries <uids...>', 'the libraries that it reaches')
    .option('--all-libraries', 'reach every library that the user may connect, now or later')
    .option('--tools <names...>', 'the MCP tools that it may call')
    .option('--networks <ranges...>', 'the addresses or CIDR ranges that it works from')
    .option('--expires <when>', 'a duration such as 30d, or an RFC 3339 time')
    .action(create);
}

async function findByIdOrHash(text: string): Promise<{ id: string; name: string; user: Principal['user'] }> {
  const prefix = hashPrefixIn(text);
  const where = isUuid(text) ? { id: text } : prefix && { hash: { startsWith: prefix } };
  const [token, another] = where
    ? await db().token.findMany({ where, take: 2, include: { user: true } })
    : [];
  if (!token) throw new StartupError('No token has that id or hash prefix. See "mnemosyne tokens list".');
  if (another) throw new StartupError('Several tokens have that hash prefix. Give more digits, or the id.');
  return token;
}

function list(flags: ListFlags & { user?: string }): Promise<void> {
  return withDatabase(async (operator) => {
    const principal = flags.user ? operatorPrincipal(await requireUser(db(), flags.user)) : operator;
    const tokens = await allPages((cursor) =>
      listTokens(principal, { all: !flags.user, cursor, limit: MAX_PAGE_SIZE }),
    );
    printList(
      tokens.filter(({ status }) => flags.all || status === 'active'),
      flags.json,
      {
        ID: (token) => token.id,
        TOKEN: (token) => token.masked,
        USER: (token) => token.username,
        STATUS: (token) => token.effective_status.replace('_', ' '),
        SCOPES: (token) => token.scopes.join(','),
        'LAST USED': (token) => token.last_used_at ?? 'never',
        NAME: (token) => token.name,
      },
    );
  });
}

function revoke(text: string, flags: { descendants?: boolean; keepDescendants?: boolean }): Promise<void> {
  return withDatabase(async (operator) => {
    const { id, name } = await findByIdOrHash(text);
    const { ended, kept } = await revokeToken(
      operator,
      id,
      flags.keepDescendants ? false : flags.descendants,
    );
    say(`Revoked "${name}".`);
    for (const token of ended.tokens) if (token.id !== id) say(`Also ended the token "${token.name}".`);
    for (const team of ended.teams)
      say(`Ended the JWT of the team "${team.name}", which works again once it is rotated.`);
    for (const token of kept.tokens) say(`The token "${token.name}" still works.`);
    for (const team of kept.teams)
      say(`The JWT of the team "${team.name}" still works. To end it, add --descendants.`);
  });
}

export function addTokenCommands(program: Command): void {
  const tokens = program.command('tokens').description('manage personal tokens');
  addCreate(tokens.command('create'));
  addCreate(program.command('create_user_token', { hidden: true }));
  tokens
    .command('list')
    .description('list the tokens that are neither revoked nor expired')
    .option('--all', 'also revoked and expired ones')
    .option('--user <name>', "only this user's")
    .option(...JSON_FLAG)
    .action(list);

  tokens
    .command('revoke <id-or-hash-prefix>')
    .description('end a token, and the tokens that it made')
    .option('--descendants', 'also end the team JWTs that it handed out')
    .addOption(new Option('--keep-descendants', 'let the tokens that it made go on').conflicts('descendants'))
    .action(revoke);

  tokens
    .command('rotate <id-or-hash-prefix>')
    .description("replace a token's secret, and print the new one")
    .option(...OVERLAP_FLAG)
    .action((text: string, flags: { overlap?: string }) =>
      withDatabase(async () => {
        const { id, name, user } = await findByIdOrHash(text);
        console.log((await rotateToken(operatorPrincipal(user), id, overlapOf(flags).overlap_seconds)).token);
        say(`Rotated "${name}". The new secret is not shown again.`);
      }),
    );
}
