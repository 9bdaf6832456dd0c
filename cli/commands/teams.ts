import type { Command } from 'commander';
import { JSON_FLAG, OVERLAP_FLAG, overlapOf, type ListFlags } from '@/cli/arguments';
import { Remote } from '@/cli/remote/remote';
import { printList, say } from '@/cli/terminal';
import { teamPath } from '@/lib/accounts/teams/team-path';
import type { Team } from '@/lib/accounts/teams/team-schemas';

export function addTeamCommands(program: Command): void {
  const teams = program.command('teams').description('manage agent teams');

  teams
    .command('list')
    .description('list your teams')
    .option('--all', "everyone's, for an admin")
    .option(...JSON_FLAG)
    .action(async ({ all = false, json }: ListFlags) =>
      printList(await Remote.connect().list<Team>('/api/v1/teams', { all: String(all) }), json, {
        ID: (team) => team.id,
        OWNER: (team) => team.owner,
        STATUS: (team) => team.effective_status.replace('_', ' '),
        WORKSPACES: (team) => team.workspace_ids.length,
        'LAST USED': (team) => team.last_used_at ?? 'never',
        NAME: (team) => team.name,
      }),
    );

  teams
    .command('apply <file>')
    .description("make teams and their workspaces match a YAML file, and print new teams' JWTs")
    .option('--dry-run', 'only say what would change')
    .action(async (file: string, flags: { dryRun?: boolean }) =>
      (await import('./apply-teams')).applyTeams(file, flags),
    );

  teams
    .command('rotate <id>')
    .description("replace a team's JWT, and print the new one")
    .option(...OVERLAP_FLAG)
    .action(async (id: string, flags: { overlap?: string }) => {
      const remote = Remote.connect();

      const body = overlapOf(flags);
      // The route would make a team of an id that it does not know, which Daedalus needs and a mistyped id does not.
      const { name } = await remote.call<Team>('GET', teamPath(id));
      console.log((await remote.call<{ jwt: string }>('POST', teamPath(id, 'rotate/'), body)).jwt);
      say(`Rotated "${name}". The JWT is not shown again.`);
    });
}
