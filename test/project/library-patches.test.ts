// Each test fails when a library that we patch has changed.
import { spawnSync } from 'node:child_process';
import Provider from 'oidc-provider';
import { expect, test } from 'vitest';
import { packageRoot } from '@/lib/platform/config/package-root';
import { sheetJs } from '@/lib/reading/containers/sheet-js';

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

// When this fails, see whether xls-records.ts is still needed.
test("SheetJS still gives each record a `read_shift` that reads NaN past the record's end", () => {
  const record = Buffer.of(1);
  sheetJs.CFB.utils.prep_blob(record, 0);
  expect(Object.hasOwn(record, 'read_shift')).toBe(true);
  expect(record.read_shift(2)).toBeNaN();
});

// When this fails, delete `withoutStdout` from next-output.ts.
test('Next.js still prints on stdout when it is told to be quiet', () => {
  const start = `require('next')({ dir: '.', quiet: true }).prepare().then(() => process.exit())`;
  const env = { ...process.env, NODE_ENV: 'production', NEXT_TELEMETRY_DISABLED: '1' };
  const { status, stdout } = spawnSync(process.execPath, ['-e', start], { cwd: packageRoot(), env });
  expect([status, stdout.length > 0]).toEqual([0, true]);
});
