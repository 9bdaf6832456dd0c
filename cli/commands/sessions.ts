import type { Command } from 'commander';
import { JSON_FLAG, PASSWORD_FLAG, type ListFlags, type PasswordFlags } from '@/cli/arguments';
import { Remote, RemoteError } from '@/cli/remote/remote';
import { forgetLogin, readLogin, saveLogin } from '@/cli/remote/saved-login';
import { givenToken, serverUrl } from '@/cli/remote/server-url';
import { ask, printList, readPassword, readStdinLine, say } from '@/cli/terminal';
import { printable } from '@/lib/platform/schemas/printable';
import { StartupError } from '@/lib/platform/errors/startup-error';
import type { NewSession } from '@/lib/accounts/sessions/insert-session';
import type { Identity } from '@/lib/accounts/sessions/identity';
import type { Session } from '@/lib/accounts/sessions/list-sessions';

interface LoginFlags extends PasswordFlags {
  url?: string;
  username?: string;
  tokenStdin?: boolean;
  code?: string;
}

async function proofOf(name: string | undefined, flags: LoginFlags): Promise<object> {
  if (flags.tokenStdin) return { key: await readStdinLine() };
  const key = givenToken();
  if (!name && key) return { key };
  if (!name && !process.stdin.isTTY)
    throw new StartupError('Give a username, or pipe a token in with --token-stdin.', 2);
  return {
    username: name ?? (await ask('Username: ')),
    password: await readPassword(flags.passwordStdin, false),
  };
}

async function login(name: string | undefined, flags: LoginFlags): Promise<void> {
  const sendsToken = !flags.tokenStdin && !(name ?? flags.username) && givenToken();
  const url = serverUrl(sendsToken ? 'token' : 'typed', flags.url);
  const proof = await proofOf(name ?? flags.username, flags);
  const open = (code?: string): Promise<NewSession> =>
    new Remote(url).call<NewSession>('POST', '/sessions', { ...proof, code, label: 'Command line' });
  const session = await open(flags.code).catch(async (error: unknown) => {
    if (!(error instanceof RemoteError && error.problem === 'SECOND_FACTOR_REQUIRED')) throw error;
    if (!process.stdin.isTTY)
      throw new StartupError(
        "This account has a second factor, and stdin is not a terminal to ask on. Give its app's code, or a recovery code, with --code.",
      );
    let code = '';
    while (!code) code = (await ask('Code from your authenticator app, or a recovery code: ', true)).trim();
    return open(code);
  });
  if (session.must_enrol) {
    await new Remote(url, session.token).call('DELETE', `/sessions/${session.id}`);
    throw new StartupError(
      `This server requires a second factor. Add one at ${url}/enrol, and then sign in again.`,
    );
  }
  saveLogin({ url, id: session.id, token: session.token });
  say(`Signed in to ${url} until ${session.expires_at}.`);
}

async function logout(): Promise<void> {
  const saved = readLogin();
  if (!saved) return say('There is no saved login.');
  await new Remote(saved.url, saved.token).call('DELETE', `/sessions/${saved.id}`).catch((error: unknown) => {
    if (!(error instanceof RemoteError && error.status === 401)) throw error;
  });
  forgetLogin();
  say('Signed out.');
}

async function whoami({ json }: ListFlags): Promise<void> {
  const remote = Remote.connect();
  const identity = await remote.call<Identity>('GET', '/session');
  const { username, credential, scopes, libraries } = identity;
  console.log(
    json
      ? JSON.stringify(identity, null, 2)
      : printable(
          `${username} at ${remote.url}, by ${credential.kind} "${credential.name}"; scopes: ${scopes.join(', ')}; libraries: ${libraries.length}`,
        ),
  );
}

export function addSessionCommands(program: Command): void {
  program
    .command('login [username]')
    .description('sign in to a server, and save the session')
    .option('--url <url>', 'the server, in place of MNEMOSYNE_URL')
    .option('--username <name>', 'the same as the argument')
    .option(...PASSWORD_FLAG)
    .option('--code <code>', "your authenticator app's code, or a recovery code, in place of being asked")
    .option('--token-stdin', 'sign in with a token read from stdin')
    .action(login);
  program.command('logout').description('end the saved session').action(logout);
  program
    .command('whoami')
    .description('show who you are signed in as')
    .option(...JSON_FLAG)
    .action(whoami);

  const sessions = program.command('sessions').description('list and end sessions');
  sessions
    .command('list')
    .description('list your open sessions')
    .option('--all', "everyone's, for an admin")
    .option(...JSON_FLAG)
    .action(async ({ all = false, json }: ListFlags) =>
      printList(await Remote.connect().list<Session>('/sessions', { all: String(all) }), json, {
        ID: (session) => session.id,
        USER: (session) => session.username,
        ADDRESS: (session) => session.address,
        'LAST USED': (session) => (session.current ? 'this session' : (session.last_used_at ?? 'never')),
        LABEL: (session) => session.label,
      }),
    );
  sessions
    .command('revoke <id>')
    .description('end a session')
    .action(async (id: string) => {
      await Remote.connect().call('DELETE', `/sessions/${encodeURIComponent(id)}`);
      say('Revoked.');
    });
}
