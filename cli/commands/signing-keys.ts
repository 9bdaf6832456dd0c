import type { Command } from 'commander';
import { JSON_FLAG, type ListFlags } from '@/cli/arguments';
import { allPages, printList, say } from '@/cli/terminal';
import { withDatabase } from '@/cli/with-database';
import { isUuid } from '@/lib/platform/schemas/fields';
import { MAX_PAGE_SIZE } from '@/lib/platform/schemas/paging';
import { listSigningKeys, retireSigningKey, rotateSigningKey } from '@/lib/access/signing-keys/signing-keys';
import { listTeams } from '@/lib/accounts/teams/list-teams';

export function addSigningKeyCommands(program: Command): void {
  const keys = program.command('signing-keys').description('manage the keys that sign team JWTs');

  keys
    .command('list')
    .description('list keys, with how many teams use each')
    .option(...JSON_FLAG)
    .action((flags: ListFlags) =>
      withDatabase(async (operator) => {
        const rows = await allPages((cursor) => listSigningKeys(operator, { cursor }));
        printList(rows, flags.json, {
          KID: (key) => key.kid,
          STATUS: (key) => key.status,
          TEAMS: (key) => key.team_count,
          CREATED: (key) => key.created_at,
        });
      }),
    );

  keys
    .command('rotate')
    .description('add a key that signs from now on')
    .action(() =>
      withDatabase(
        async (operator) =>
          say(
            `Key ${(await rotateSigningKey(operator)).kid} signs from now on. Older keys verify until they are retired.`,
          ),
        'use-or-create',
      ),
    );

  keys
    .command('retire <kid>')
    .description('end every JWT that a key signed')
    .action((kid: string) =>
      withDatabase(async (operator) => {
        const teams = isUuid(kid)
          ? await allPages((cursor) => listTeams(operator, { all: true, kid, cursor, limit: MAX_PAGE_SIZE }))
          : [];
        await retireSigningKey(operator, kid);
        say(`Retired. Teams cut off until they are rotated: ${teams.length}.`);
        for (const { id, name, owner } of teams) say(`  ${id}  ${owner}  ${name}`);
      }),
    );
}
