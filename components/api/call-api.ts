import { loginPath } from '@/lib/accounts/sessions/return-path';

/** A problem response, or a request that got no answer. */
export class ApiError extends Error {
  constructor(
    message: string,
    readonly status = 0,
    readonly errors: Record<string, string[]> = {},
  ) {
    super(message);
  }
}

/** So that what a person writes here is not anonymous. */
export const CONSOLE_NAME = { 'x-client-name': 'Mnemosyne console' };

export const UNREACHABLE = 'The server cannot be reached. Check your connection, and try again.';

const signIn = { held: false, due: false };

function goToSignIn(): void {
  if (signIn.held) signIn.due = true;
  else window.location.assign(loginPath(window.location.pathname + window.location.search));
}

/** Keeps an ended session from taking the page away, until the function that this gives is called. */
export function holdSignIn(): () => void {
  signIn.held = true;
  return () => {
    signIn.held = false;
    if (signIn.due) goToSignIn();
  };
}

export function failureOf(status: number, body: string): ApiError {
  if (status === 401) goToSignIn();
  try {
    const problem = JSON.parse(body) as { detail: string; errors?: Record<string, string[]> };
    return new ApiError(problem.detail, status, problem.errors);
  } catch {
    return new ApiError(`The server answered with status ${status}.`, status);
  }
}

/** Calls the same REST routes as everyone else, with the session cookie. */
export async function callApi<T = undefined>(
  method: string,
  path: string,
  body?: object,
  headers?: Record<string, string>,
): Promise<T> {
  const init = {
    method,
    headers: { ...CONSOLE_NAME, ...(body && { 'content-type': 'application/json' }), ...headers },
    body: body && JSON.stringify(body),
  };
  const response = await fetch(path, init).catch(() => {
    throw new ApiError(UNREACHABLE);
  });
  const text = await response.text();
  if (!response.ok) throw failureOf(response.status, text);
  return (text ? JSON.parse(text) : undefined) as T;
}

export function withQuery(path: string, values: Record<string, string | undefined>): string {
  const query = new URLSearchParams(
    Object.entries(values).filter((entry): entry is [string, string] => Boolean(entry[1])),
  ).toString();
  return query ? `${path}${path.includes('?') ? '&' : '?'}${query}` : path;
}
