import { isIP } from 'node:net';
import ipaddr from 'ipaddr.js';

export type AddressRange = [ipaddr.IPv4 | ipaddr.IPv6, number];

const IPV4_MAPPED_BITS = 96;

export function isLoopbackHost(host: string): boolean {
  const bare = host.replace(/^\[|\]$/g, '');
  return bare === 'localhost' || (ipaddr.isValid(bare) && ipaddr.process(bare).range() === 'loopback');
}

export function parseAddressRange(text: string): AddressRange | undefined {
  if (ipaddr.isValidCIDR(text)) {
    const [base, bits] = ipaddr.parseCIDR(text);
    // Clients' addresses are compared as IPv4, so a range that is IPv4 written as IPv6 must be too.
    const isMapped = base instanceof ipaddr.IPv6 && base.isIPv4MappedAddress() && bits >= IPV4_MAPPED_BITS;
    return isMapped ? [base.toIPv4Address(), bits - IPV4_MAPPED_BITS] : [base, bits];
  }
  if (!ipaddr.isValid(text)) return undefined;
  const address = ipaddr.process(text);
  return [address, address.kind() === 'ipv4' ? 32 : 128];
}

/** Stricter than `parseAddressRange`, which reads "10" or "010.0.0.1" as an address that nobody meant. */
export function isNetwork(text: string): boolean {
  const [, address = ''] = /^([^/%]+)(?:\/(?:0|[1-9]\d{0,2}))?$/.exec(text) ?? [];
  return isIP(address) !== 0 && parseAddressRange(text) !== undefined;
}

function contains([base, bits]: AddressRange, [inner, innerBits]: AddressRange): boolean {
  return base.kind() === inner.kind() && innerBits >= bits && inner.match(base, bits);
}

/** Whether an address, or the whole of a range, lies in one of the networks. An empty list means anywhere. */
export function isWithinNetworks(text: string, networks: readonly string[]): boolean {
  if (networks.length === 0) return true;
  const range = parseAddressRange(text);
  return networks.map(parseAddressRange).some((network) => range && network && contains(network, range));
}

/** Whether one list of networks admits nothing that another does not. */
export function areWithinNetworks(inner: readonly string[], outer: readonly string[]): boolean {
  return inner.length === 0 ? outer.length === 0 : inner.every((each) => isWithinNetworks(each, outer));
}

function isTrusted(text: string, proxies: AddressRange[]): boolean {
  const address = proxies.length > 0 && parseAddressRange(text);
  return proxies.some((proxy) => address && contains(proxy, address));
}

/** Where a request came from. */
export interface Origin {
  /** The client's, after trusted proxies. If that cannot be known, it is that of the nearest proxy. */
  address: string;
  addressKnown: boolean;
}

const FORWARDING_HEADERS = [
  'forwarded',
  'via',
  'x-forwarded-for',
  'x-forwarded-host',
  'x-forwarded-proto',
  'x-real-ip',
];

export const isForwarded = (headers: Pick<Headers, 'get'>): boolean =>
  FORWARDING_HEADERS.some((name) => headers.get(name) !== null);

/** Some proxies add the client's port, as in 203.0.113.7:4711 or [2001:db8::1]:4711. */
function addressOfHop(hop: string): string | undefined {
  const bare = hop.trim().replace(/^(?:\[(.*)\](?::\d+)?|([\d.]+):\d+)$/, '$1$2');
  return isIP(bare) === 0 ? undefined : bare;
}

/** Reads X-Forwarded-For from the right, and only past trusted proxies: the rest is whatever the client wrote. */
export function originOf(peer: string, headers: Pick<Headers, 'get'>, proxies: AddressRange[]): Origin {
  const hops = headers.get('x-forwarded-for')?.split(',') ?? [];
  let address = peer;
  // A proxy must not lend its own address to whoever is behind it.
  let addressKnown = !isForwarded(headers);
  while (hops.length > 0 && isTrusted(address, proxies)) {
    const hop = addressOfHop(hops.pop() ?? '');
    addressKnown = hop !== undefined;
    if (!hop) break;
    address = hop;
  }
  return { address: address.replace(/^::ffff:(?=\d+\.)/, ''), addressKnown };
}

/** One IPv6 subscriber holds a whole /64, so limits count that as one address. */
export function addressGroup(address: string): string {
  return ipaddr.IPv6.isValid(address) ? ipaddr.IPv6.parse(address).parts.slice(0, 4).join(':') : address;
}
