const BASE = 'http://own.invalid';

/** Where to go after signing in: a path of our own, whatever was asked for. */
export function safeReturnPath(asked: unknown): string {
  if (typeof asked !== 'string' || !asked.startsWith('/') || !URL.canParse(asked, BASE)) return '/';
  const url = new URL(asked, BASE);
  url.searchParams.delete('_rsc');
  return url.origin === BASE && !url.pathname.startsWith('//') ? url.pathname + url.search : '/';
}

export function loginPath(from: string): string {
  const path = safeReturnPath(from);
  return path === '/' ? '/login' : `/login?next=${encodeURIComponent(path)}`;
}
