import { readFileSync } from 'node:fs';
import pLimit from 'p-limit';
import { parse } from 'yaml';
import { z } from 'zod';
import { attachmentChanges } from '@/lib/accounts/teams/attachment-changes';
import { teamPath, TEAMS_PATH } from '@/lib/accounts/teams/team-path';
import { createTeamInput, workspaceIds, type Team } from '@/lib/accounts/teams/team-schemas';
import { StartupError } from '@/lib/platform/errors/startup-error';
import { parseInput } from '@/lib/platform/schemas/parse-input';
import { decodeText } from '@/lib/reading/text/decode-text';
import { Remote, RemoteError } from '../remote/remote';
import { say } from '../terminal';

const fileSchema = z.strictObject({
  teams: z.array(z.strictObject({ ...createTeamInput.shape, workspace_ids: workspaceIds.optional() })),
});

type Wanted = z.infer<typeof fileSchema>['teams'][number];

function readTeamsFile(path: string): Wanted[] {
  try {
    const decoded = decodeText(readFileSync(path));
    // A code page could only be guessed, and a wrong guess would attach another workspace.
    if (!decoded?.encoding.startsWith('utf')) throw new Error('Save it as UTF-8.');
    // Every value is read as text, so a workspace called 007 or no keeps its name.
    const { teams } = parseInput(
      fileSchema,
      parse(decoded.text, {
        schema: 'failsafe',
        merge: true,
        logLevel: 'error',
      }) ?? {},
    );
    const twice = teams.find(({ id }, index) => teams.findIndex((other) => other.id === id) !== index);
    if (twice) throw new Error(`The id ${twice.id} is there twice.`);
    return teams;
  } catch (error) {
    throw new StartupError(`Cannot use ${path}: ${(error as Error).message.split('\n')[0]}`, 2);
  }
}

async function findTeam(remote: Remote, { id, name }: Wanted): Promise<Team | undefined> {
  const team = await remote.call<Team>('GET', teamPath(id)).catch((error: unknown) => {
    if (error instanceof RemoteError && error.status === 404) return undefined;
    throw error;
  });
  // A file that is out of date must not bring back a team that someone retired.
  if (team?.active === false)
    throw new StartupError(
      `"${name}" (${id}) is deleted. Restore it in the console, or take it out of the file. Nothing was changed.`,
    );
  return team;
}

async function applyTeam(
  remote: Remote,
  { id, name, workspace_ids: wanted, allowed_networks: networks }: Wanted,
  found: Team | undefined,
  dryRun: boolean,
): Promise<void> {
  const had = found?.workspace_ids ?? [];
  const { attached, detached } = attachmentChanges(had, wanted ?? had);
  const moves = [...attached.map((each) => `attach ${each}`), ...detached.map((each) => `detach ${each}`)];
  const renamed = found && found.name !== name;
  const limited = networks && (found?.allowed_networks ?? []).join() !== [...new Set(networks)].join();
  const changes = [
    ...(found ? [] : ['create']),
    ...(renamed ? [`rename from "${found.name}"`] : []),
    ...(limited ? [`allow ${networks.join(' and ') || 'any network'}`] : []),
    ...moves,
  ];
  say(`${name} (${id}): ${changes.join(', ') || 'unchanged'}`);
  if (dryRun) return;

  if (!found) {
    const { jwt } = await remote.call<{ jwt?: string }>('POST', TEAMS_PATH, {
      id,
      name,
      allowed_networks: networks,
    });
    if (!jwt)
      throw new StartupError(
        `"${name}" was created by another call just now, which got its JWT. Apply the file again.`,
      );
    // At once, so that a later failure cannot lose it.
    console.log(jwt);
  }
  if (renamed) await remote.call('PATCH', teamPath(id), { name });
  if (found && limited) await remote.call('PATCH', teamPath(id), { allowed_networks: networks });
  if (moves.length > 0) await remote.call('PUT', teamPath(id, 'workspaces/'), { workspace_ids: wanted });
}

/** Teams that the file does not name are left alone. */
export async function applyTeams(path: string, { dryRun = false }: { dryRun?: boolean }): Promise<void> {
  const teams = readTeamsFile(path);
  const remote = Remote.connect();
  const found = await pLimit(4).map(teams, (team) => findTeam(remote, team));
  for (const [index, team] of teams.entries()) await applyTeam(remote, team, found[index], dryRun);
  if (dryRun) say('This was a dry run. Nothing was changed.');
  else if (found.includes(undefined))
    say("The new teams' JWTs are on stdout, in the file's order, and are not shown again.");
}
