import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import type { Command } from 'commander';
import { ADD_PASSWORD_FLAG, JSON_FLAG, type ListFlags } from '@/cli/arguments';
import { allPages, printList, say } from '@/cli/terminal';
import { withDatabase } from '@/cli/with-database';
import { inviteInput, type NewLink } from '@/lib/accounts/invitations/invitation-schemas';
import { createResetLink, invite } from '@/lib/accounts/invitations/issue-link';
import { listInvitations, revokeInvitation } from '@/lib/accounts/invitations/list-invitations';
import { transferHoldings, transferInput } from '@/lib/accounts/leaving/transfer';
import { readNameList } from '@/lib/accounts/users/name-list';
import { isProblem } from '@/lib/platform/errors/problem';
import { errorCode, StartupError } from '@/lib/platform/errors/startup-error';
import { MAX_PAGE_SIZE } from '@/lib/platform/schemas/paging';
import { parseInput } from '@/lib/platform/schemas/parse-input';

interface InviteFlags extends ListFlags {
  file?: string;
  admin?: boolean;
  group?: string[];
}

async function readListFile(file: string): Promise<string> {
  const { decodeText } = await import('@/lib/reading/text/decode-text');
  const bytes = await (file === '-' ? buffer(process.stdin) : readFile(file)).catch((error: unknown) => {
    throw new StartupError(`Cannot read ${file} (${errorCode(error)}).`, 2);
  });
  const decoded = decodeText(bytes);
  if (!decoded) throw new StartupError(`${file} is not a text file. Save the names as plain text or CSV.`, 2);
  return decoded.text;
}

async function inviteAll(given: string[], flags: InviteFlags): Promise<void> {
  const names = readNameList([...(flags.file ? [await readListFile(flags.file)] : []), ...given].join('\n'));
  if (names.length === 0) throw new StartupError('Give some names, or a list of them with --file.', 2);
  await withDatabase(async (operator) => {
    const links: NewLink[] = [];
    try {
      for (const { line, ...person } of names) {
        try {
          const input = { ...person, role: flags.admin ? 'admin' : 'user', groups: flags.group };
          links.push(await invite(operator, parseInput(inviteInput, input)));
        } catch (error) {
          if (!isProblem(error) || error.options.errors?.groups) throw error;
          say(`${flags.file ? `Line ${line}, ` : ''}"${person.username}": ${error.message}`);
        }
      }
    } finally {
      if (flags.json) console.log(JSON.stringify(links, null, 2));
      else for (const { username, url } of links) console.log(names.length > 1 ? `${username}\t${url}` : url);
    }
    const summary = `Invited ${links.length} of ${names.length}. Each link works once, for 7 days, and is not shown again.`;
    if (links.length < names.length) throw new StartupError(summary);
    say(summary);
  });
}

export function addPeopleCommands(program: Command, users: Command): void {
  users
    .command('invite [names...]')
    .description('print a link for each name, with which that person chooses a password')
    .option('--file <path>', 'read a list of names from a file, or with - from stdin')
    .option('--admin', 'make them admins')
    .option('--group <name>', 'a group for them to join; may be repeated', (name, all: string[] = []) => [
      ...all,
      name,
    ])
    .option(...JSON_FLAG)
    .action(inviteAll);

  users
    .command('reset-link <name>')
    .description('print a link with which a user sets a new password')
    .option(...ADD_PASSWORD_FLAG)
    .action((name: string, flags: { addPassword?: boolean }) =>
      withDatabase(async (operator) => {
        console.log((await createResetLink(operator, name, { add_password: flags.addPassword })).url);
        say('The link works once, for a day, and is not shown again.');
      }),
    );

  users
    .command('transfer <name>')
    .description('give the libraries, workspaces and teams that a user owns to another')
    .requiredOption('--to <name>', 'the user who receives them')
    .option('--keep-team-jwts', "keep the teams' JWTs working, although the leaver has seen them")
    .action((name: string, flags: { to: string; keepTeamJwts?: boolean }) =>
      withDatabase(async (operator) => {
        const input = parseInput(transferInput, { to: flags.to, keep_team_jwts: flags.keepTeamJwts });
        const moved = await transferHoldings(operator, name, input);
        say(
          `Moved. Libraries: ${moved.libraries}, of which workspaces: ${moved.workspaces}. Teams: ${moved.teams}.`,
        );
        for (const team of moved.teams_to_rotate)
          say(`The JWT of "${team.name}" has ended. Get a new one with: mnemosyne teams rotate ${team.id}`);
      }),
    );

  const invitations = program
    .command('invitations')
    .description('list and revoke invitations and reset links');
  invitations
    .command('list')
    .description('list the links that have not been used')
    .option(...JSON_FLAG)
    .action(({ json }: ListFlags) =>
      withDatabase(async (operator) =>
        printList(
          await allPages((cursor) => listInvitations(operator, { cursor, limit: MAX_PAGE_SIZE })),
          json,
          {
            ID: (link) => link.id,
            KIND: (link) => link.kind,
            STATUS: (link) => link.status,
            EXPIRES: (link) => link.expires_at,
            USERNAME: (link) => link.username,
          },
        ),
      ),
    );
  invitations
    .command('revoke <id>')
    .description('end a link')
    .action((id: string) =>
      withDatabase((operator) => revokeInvitation(operator, id).then(() => say('Revoked.'))),
    );
}
