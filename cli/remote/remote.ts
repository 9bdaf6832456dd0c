import { setTimeout as sleep } from 'node:timers/promises';
import { allPages } from '@/cli/terminal';
import { VERSION } from '@/lib/platform/config/version';
import { errorCode, StartupError } from '@/lib/platform/errors/startup-error';
import { MAX_PAGE_SIZE, type Page } from '@/lib/platform/schemas/paging';
import { readLogin } from './saved-login';
import { givenToken, serverUrl } from './server-url';

const MAX_WAITS = 8;

export class RemoteError extends StartupError {
  constructor(
    message: string,
    readonly status: number,
    /** The problem's code. */
    readonly problem?: string,
  ) {
    super(message, status === 400 ? 2 : 1);
  }
}

/** Words a failure of `fetch`. */
export function unreachable(url: string, error: Error): StartupError {
  return new StartupError(
    `Cannot reach ${url} (${errorCode(error.cause) ?? error.message}). Check MNEMOSYNE_URL, and that the server runs.`,
  );
}

/** Words an answer that is not the one asked for. */
export function refusalText(
  url: string,
  status: number,
  answer?: { detail?: string; request_id?: string },
): string {
  return answer?.detail
    ? `${answer.detail} (request ${answer.request_id})`
    : `${url} answered ${status}, and not as Mnemosyne would.`;
}

/** A server's REST API, for the commands that work over HTTP. */
export class Remote {
  constructor(
    readonly url: string,
    private readonly secret?: string,
  ) {}

  static connect(): Remote {
    const given = givenToken();
    const url = serverUrl(given ? 'token' : 'saved');
    const login = given ? undefined : readLogin();
    // A saved session is sent only to the server that issued it.
    const secret = given ?? (login?.url === url ? login.token : undefined);
    if (!secret)
      throw new StartupError(`Not signed in to ${url}. Run "mnemosyne login", or set MNEMOSYNE_TOKEN.`, 2);
    return new Remote(url, secret);
  }

  async send<T>(
    method: string,
    path: string,
    body?: object,
    more: Record<string, string> = {},
  ): Promise<{ status: number; body: T }> {
    const isForm = body instanceof FormData;
    const headers = {
      'user-agent': `mnemosyne/${VERSION}`,
      'x-client-name': 'mnemosyne-cli',
      'x-client-version': VERSION,
      ...(this.secret && { authorization: `Bearer ${this.secret}` }),
      ...(body && !isForm && { 'content-type': 'application/json' }),
      ...more,
    };
    for (let waits = 0; ; waits++) {
      const response = await fetch(this.url + path, {
        method,
        headers,
        body: isForm ? body : JSON.stringify(body),
        redirect: 'manual',
      }).catch((error: Error) => {
        throw unreachable(this.url, error);
      });
      const answer = (await response.json().catch(() => undefined)) as
        (T & { code?: string; detail?: string; request_id?: string }) | undefined;
      if (response.ok && (answer || response.status === 204))
        return { status: response.status, body: answer as T };
      const seconds = Number(response.headers.get('retry-after'));
      if (response.status === 429 && this.secret && seconds > 0 && seconds <= 60 && waits < MAX_WAITS)
        await sleep(seconds * 1000);
      else
        throw new RemoteError(refusalText(this.url, response.status, answer), response.status, answer?.code);
    }
  }

  async call<T>(method: string, path: string, body?: object, headers?: Record<string, string>): Promise<T> {
    return (await this.send<T>(method, path, body, headers)).body;
  }

  list<T>(path: string, query: Record<string, string> = {}): Promise<T[]> {
    return allPages((cursor) =>
      this.call<Page<T>>(
        'GET',
        `${path}?${new URLSearchParams({ ...query, limit: String(MAX_PAGE_SIZE), ...(cursor && { cursor }) })}`,
      ),
    );
  }
}
