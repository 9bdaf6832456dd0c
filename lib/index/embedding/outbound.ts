import type { Dispatcher, RequestInit, Response } from 'undici';
import { isLoopbackHost } from '@/lib/platform/config/network';
import { errorCode } from '@/lib/platform/errors/startup-error';
import { loadUndici } from '@/lib/platform/runtime/load-undici';

let direct: Dispatcher | undefined;
let proxied: Dispatcher | undefined;

/** For addresses that the operator has set. It honours HTTPS_PROXY, HTTP_PROXY and NO_PROXY, but never for loopback. */
export async function fetchOutside(url: string, init: RequestInit): Promise<Response> {
  const { Agent, EnvHttpProxyAgent, fetch } = await loadUndici();
  const dispatcher = isLoopbackHost(new URL(url).hostname)
    ? (direct ??= new Agent())
    : (proxied ??= new EnvHttpProxyAgent());
  return fetch(url, { ...init, dispatcher });
}

/** A code such as ECONNREFUSED, which unlike the message names no address or path. */
export function causeOf(error: unknown): string {
  const inner = error instanceof Error && error.cause ? causeOf(error.cause) : 'no answer';
  const code = errorCode(error);
  return inner === 'no answer' && typeof code === 'string' ? code : inner;
}
