import ipaddr from 'ipaddr.js';

export type AddressRange = [ipaddr.IPv4 | ipaddr.IPv6, number];

export function isLoopbackHost(host: string): boolean {
  const bare = host.replace(/^\[|\]$/g, '');
  return bare === 'localhost' || (ipaddr.isValid(bare) && ipaddr.process(bare).range() === 'loopback');
}

export function parseAddressRange(text: string): AddressRange | undefined {
  if (ipaddr.isValidCIDR(text)) return ipaddr.parseCIDR(text);
  if (!ipaddr.isValid(text)) return undefined;
  const address = ipaddr.process(text);
  return [address, address.kind() === 'ipv4' ? 32 : 128];
}

function isTrusted(text: string, proxies: AddressRange[]): boolean {
  if (proxies.length === 0 || !ipaddr.isValid(text)) return false;
  const address = ipaddr.process(text);
  return proxies.some(([base, bits]) => base.kind() === address.kind() && address.match(base, bits));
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
