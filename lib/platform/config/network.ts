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

function isTrusted(text: string, proxies: AddressRange[]): boolean {
  const address = proxies.length > 0 && parseAddressRange(text);
  return proxies.some((proxy) => address && contains(proxy, address));
}

/** Reads X-Forwarded-For from the right, and only past trusted proxies: the rest is whatever the client wrote. */
export function clientAddress(
  peer: string,
  forwardedFor: string | undefined,
  proxies: AddressRange[],
): string {
  const hops = forwardedFor?.split(',') ?? [];
  let address = peer;
  while (isTrusted(address, proxies)) {
    const hop = hops.pop()?.trim();
    if (!hop || !ipaddr.isValid(hop)) break;
    address = hop;
  }
  return address.replace(/^::ffff:(?=\d+\.)/, '');
}

/** One IPv6 subscriber holds a whole /64, so limits count that as one address. */
export function addressGroup(address: string): string {
  return ipaddr.IPv6.isValid(address) ? ipaddr.IPv6.parse(address).parts.slice(0, 4).join(':') : address;
}
