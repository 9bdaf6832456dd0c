import Provider from 'oidc-provider';
import { expect, test } from 'vitest';

const provider = new Provider('http://127.0.0.1');
const sourceOf = (member) => String(member).replace(/\s+/g, ' ');

// When this fails, look for an option that does the patch's job. If there is none, check that the patch still does it.
test('the members that provider-patches.ts replaces are as they were when it was written', () => {
  expect([
    sourceOf(provider.AccessToken.prototype.generateTokenId),
    sourceOf(provider.RefreshToken.prototype.generateTokenId),
    sourceOf(Object.getOwnPropertyDescriptor(provider.Client.prototype, 'clientAuthMethod').get),
    sourceOf(provider.OIDCContext.prototype.clientJwtAuthExpectedAudience),
  ]).toEqual([
    'generateTokenId() { return generateTokenId(provider, this); }',
    'generateTokenId() { return opaque.generateTokenId(provider, this); }',
    expect.stringContaining('{ return this.tokenEndpointAuthMethod; }'),
    expect.stringContaining("new Set([this.issuer, this.urlFor('token'), this.urlFor(this.route)])"),
  ]);
});
