import { fromEnvFile } from '@/cli/env-file';
import { isLoopbackHost } from '@/lib/platform/config/network';
import {
  parseSetting,
  readSecret,
  wholeNumber,
  type Environment,
} from '@/lib/platform/config/setting-readers';
import { StartupError } from '@/lib/platform/errors/startup-error';
import { readLogin } from './saved-login';

const DEFAULT_PORT = 3000;
/** Any of these says where the saved login is. */
const LOGIN_FOLDERS = ['XDG_CONFIG_HOME', 'APPDATA', 'HOME', 'USERPROFILE'];

function originIn(name: string, url: string): string {
  if (!/^https?:\/\//i.test(url) || !URL.canParse(url))
    throw new StartupError(`${name} must be an http or https URL.`, 2);
  const { origin, href } = new URL(url);
  // The root of that host may be another app's, which must not be sent a credential.
  if (href !== `${origin}/`)
    throw new StartupError(
      `${name} must be the server's address alone, with no path, since Mnemosyne always has a host name to itself. If it is at ${origin}, give that.`,
      2,
    );
  return origin;
}

function urlBy(env: Environment, login: string | undefined): string {
  if (env.MNEMOSYNE_URL) return originIn('MNEMOSYNE_URL', env.MNEMOSYNE_URL);
  return (
    login ?? `http://127.0.0.1:${parseSetting('PORT', env.PORT, wholeNumber(1, 65535).default(DEFAULT_PORT))}`
  );
}

export function givenToken(): string | undefined {
  const token = readSecret(process.env, 'MNEMOSYNE_TOKEN')?.trim();
  if (token && !/^[!-~]+$/.test(token))
    throw new StartupError('MNEMOSYNE_TOKEN must hold the token and nothing else.', 2);
  return token;
}

/**
 * Where to send a secret: the token of the settings, one that is typed in, or the saved session. A folder may be
 * anyone's, such as a cloned repository, so its .env alone decides only where a token that is written in it goes.
 * A file that it names could be any of the user's, the saved login included.
 */
export function serverUrl(secret: 'token' | 'typed' | 'saved', flag?: string): string {
  if (flag !== undefined) return originIn('--url', flag);
  const own = Object.fromEntries(Object.entries(process.env).filter(([name]) => !fromEnvFile.has(name)));
  const login = own.MNEMOSYNE_URL ? undefined : readLogin()?.url;
  const url = urlBy(process.env, login);
  if (
    secret === 'saved' ||
    url === urlBy(own, LOGIN_FOLDERS.some((name) => fromEnvFile.has(name)) ? undefined : login)
  )
    return url;
  const isFoldersToken = fromEnvFile.has('MNEMOSYNE_TOKEN') && !process.env.MNEMOSYNE_TOKEN_FILE;
  if (secret === 'token' ? isFoldersToken : isLoopbackHost(new URL(url).hostname)) return url;
  throw new StartupError(
    secret === 'token'
      ? `Only this folder's .env names ${url}, and the token is not written in that file, so it was not sent. If that is your server, set MNEMOSYNE_URL in the environment too.`
      : `Only this folder's .env names ${url}, so nothing was sent. If that is your server, give it with --url.`,
    2,
  );
}
