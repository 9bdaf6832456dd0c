import dns from 'node:dns';
import { isIP, type LookupFunction } from 'node:net';
import ipaddr from 'ipaddr.js';
import type { Dispatcher } from 'undici';
import { KIB } from '@/lib/platform/config/limits';
import { VERSION } from '@/lib/platform/config/version';
import { loadUndici } from '@/lib/platform/runtime/load-undici';

const TIMEOUT_MS = 5000;
const MAX_BYTES = 64 * KIB;

function isPublicAddress(text: string): boolean {
  const address = ipaddr.process(text);
  // Only 2000::/3 is in public use, and the rest of IPv6 has several ways to wrap an IPv4 address.
  return (
    address.range() === 'unicast' &&
    (address.kind() === 'ipv4' || address.match(ipaddr.parseCIDR('2000::/3')))
  );
}

/** The addresses that are checked are the ones connected to, so a name cannot change its answer in between. */
const publicLookup: LookupFunction = (hostname, options, done) => {
  dns.lookup(hostname, { ...options, all: true }, (error, addresses) => {
    const [first] = addresses ?? [];
    if (!first || !addresses.every(({ address }) => isPublicAddress(address)))
      done(error ?? new Error('The host has a private address.'), []);
    else if (options.all) done(null, addresses);
    else done(null, first.address, first.family);
  });
};

let agent: Dispatcher | undefined;

/** Fetches from a URL that a stranger chose: HTTPS only, no private address, no redirect, and bounded in size and time. */
export async function fetchPublicJson(address: string): Promise<unknown> {
  const url = new URL(address);
  const host = url.hostname.replace(/^\[|\]$/g, '');
  if (url.protocol !== 'https:' || (isIP(host) !== 0 && !isPublicAddress(host)))
    throw new Error('The URL is not a public HTTPS one.');
  const { Agent, request } = await loadUndici();
  agent ??= new Agent({ connect: { lookup: publicLookup, timeout: TIMEOUT_MS }, maxResponseSize: MAX_BYTES });
  const headers = { accept: 'application/json', 'user-agent': `mnemosyne/${VERSION}` };
  const { statusCode, body } = await request(url, {
    dispatcher: agent,
    headers,
    signal: AbortSignal.timeout(TIMEOUT_MS),
  });
  const text = await body.text();
  if (statusCode !== 200) throw new Error(`The answer was ${statusCode}.`);
  return JSON.parse(text);
}
