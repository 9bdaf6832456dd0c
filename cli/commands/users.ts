import type { Command } from 'commander';
import {
  ADD_PASSWORD_FLAG,
  JSON_FLAG,
  PASSWORD_FLAG,
  type ListFlags,
  type PasswordFlags,
} from '@/cli/arguments';
import { allPages, printList, readPassword, say } from '@/cli/terminal';
import { withDatabase } from '@/cli/with-database';
import { resetSecondFactor } from '@/lib/accounts/factors/reset-factors';
import { getHoldings } from '@/lib/accounts/leaving/holdings';
import { hashPassword } from '@/lib/accounts/passwords/hash-password';
import { endAccess } from '@/lib/accounts/revocation/end-access';
import { unlinkIdentity } from '@/lib/accounts/sso/unlink-identity';
import { resetPassword, resetPasswordInput } from '@/lib/accounts/users/change-password';
import { createUser } from '@/lib/accounts/users/create-user';
import { listUsers, updateUser } from '@/lib/accounts/users/manage-users';
import { createUserInput } from '@/lib/accounts/users/user-schemas';
import { StartupError } from '@/lib/platform/errors/startup-error';
import { MAX_PAGE_SIZE } from '@/lib/platform/schemas/paging';
import { parseInput } from '@/lib/platform/schemas/parse-input';
import { addPeopleCommands } from './people';

function disable(name: string, { rotationGrace }: { rotationGrace?: boolean }): Promise<void> {
  return withDatabase(async (operator) => {
    const { user, seen_teams: seen } = await getHoldings(operator, name);
    await updateUser(operator, name, { active: false, rotation_grace: rotationGrace });
    say(`${user.username} is disabled.`);
    const fate = rotationGrace ? 'ends within seven days' : 'has ended';
    if (user.active && user.role === 'admin')
      for (const team of seen)
        say(
          `They were shown the JWT of "${team.name}", which ${fate}. Get a new one with: mnemosyne teams rotate ${team.id}`,
        );
  });
}

export function addUserCommands(program: Command): void {
  const users = program.command('users').description('manage users');

  users
    .command('create <name>')
    .description('create a user')
    .option('--admin', 'make the user an admin')
    .option(...PASSWORD_FLAG)
    .action(async (name: string, flags: PasswordFlags & { admin?: boolean }) => {
      const input = parseInput(createUserInput, {
        username: name,
        password: await readPassword(flags.passwordStdin),
        role: flags.admin ? 'admin' : 'user',
      });
      await withDatabase(
        async (operator) => say(`Created ${input.role} ${(await createUser(operator, input)).username}.`),
        'use-or-create',
      );
    });

  users
    .command('list')
    .description('list users')
    .option(...JSON_FLAG)
    .action((flags: ListFlags) =>
      withDatabase(async (operator) => {
        const rows = await allPages((cursor) => listUsers(operator, { cursor, limit: MAX_PAGE_SIZE }));
        printList(rows, flags.json, {
          USERNAME: (user) => user.username,
          ROLE: (user) => user.role,
          STATUS: (user) =>
            user.active ? 'active' : user.disabled_by.includes('deleted') ? 'deleted' : 'disabled',
        });
      }),
    );

  users
    .command('disable <name>')
    .description('disable a user, and with them all their credentials')
    .option(
      '--rotation-grace',
      "give other people's teams whose JWT this admin was shown seven days to rotate",
    )
    .action(disable);
  users
    .command('enable <name>')
    .description('enable a user, and with them their tokens, connections and teams')
    .action((name: string) =>
      withDatabase(async (operator) => {
        const { username, active } = await updateUser(operator, name, { active: true });
        if (!active)
          throw new StartupError(
            `${username} stays disabled until the identity provider activates them too.`,
          );
        say(`${username} is enabled.`);
      }),
    );
  users
    .command('unlink <name>')
    .description("unlink a user's single sign-on identity, and end the sessions that it opened")
    .action((name: string) =>
      withDatabase((operator) => unlinkIdentity(operator, name).then(() => say('Unlinked.'))),
    );

  users
    .command('end-access <name>')
    .description('end every token, session, connection and team JWT of a user')
    .action((name: string) =>
      withDatabase(async (operator) => {
        const { tokens, sessions, connections, teams } = await endAccess(operator, name);
        say(
          `Ended. Tokens: ${tokens}, sessions: ${sessions}, connections: ${connections}, teams' JWTs: ${teams}.`,
        );
        say(
          'Each team works again once it is rotated. The password is unchanged: set a new one if it may have leaked.',
        );
      }),
    );

  users
    .command('set-password <name>')
    .description("set a user's password, and end their password sessions")
    .option(...PASSWORD_FLAG)
    .option(...ADD_PASSWORD_FLAG)
    .action(async (name: string, flags: PasswordFlags & { addPassword?: boolean }) => {
      const input = parseInput(resetPasswordInput, {
        add_password: flags.addPassword,
        password: await readPassword(flags.passwordStdin),
      });
      await withDatabase((operator) => resetPassword(operator, name, input));
      say('The password is set.');
    });

  users
    .command('reset-second-factor <name>')
    .description("remove a user's passkeys, authenticator app and recovery codes")
    .action((name: string) =>
      withDatabase(async (operator) =>
        say(
          (await resetSecondFactor(operator, name)).removed
            ? "The factors are removed, and the user's password and passkey sessions have ended. Their password now signs in by itself."
            : 'The user has no second factor.',
        ),
      ),
    );

  addPeopleCommands(program, users);

  for (const parent of [program, users]) {
    parent
      .command('hash-password', { hidden: parent === users })
      .description('print a hash for MNEMOSYNE_ADMIN_PASSWORD_HASH_FILE')
      .option(...PASSWORD_FLAG)
      .action(async () =>
        console.log(
          await hashPassword(parseInput(resetPasswordInput, { password: await readPassword(true) }).password),
        ),
      );
  }
}
