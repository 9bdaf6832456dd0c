import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { cookieCaller } from '@/test/support/browser-cookie';
import { inSeconds, refusalOf, statusesOf, TOKENS } from '@/test/support/delegation';
import { age, register } from '@/test/support/oauth-records';
import { PASSWORD } from '@/test/support/person';
import { database, inspect, newPerson, nobody, serverForTest } from '@/test/support/shared';

const YEAR_HOURS = 365 * 24;

async function instanceShiftedBy(hours) {
  const { url } = await serverForTest({
    ...database.env,
    MNEMOSYNE_PUBLIC_URL: nobody.url,
    NODE_OPTIONS: `--import ${pathToFileURL(join(import.meta.dirname, '..', 'support', 'shifted-clock.mjs'))}`,
    SHIFT_HOURS: String(hours),
  });
  return url;
}

test('an instance whose clock is ahead ends every session that it is asked to', async () => {
  const url = await instanceShiftedBy(9);
  for (const path of ['/api/v1/users/:name/end-access', '/api/v1/sessions/revoke-others']) {
    const person = await newPerson();
    const browser = await cookieCaller(nobody.url, { username: person.username, password: PASSWORD });
    const before = await browser.at(url).status('GET', '/session');
    await person.at(url).ok('POST', path.replace(':name', person.username));
    expect([await browser.status('GET', '/session'), before]).toEqual([401, 200]);
  }
});

test.each([11 * YEAR_HOURS, -11 * YEAR_HOURS])(
  'an instance whose clock is off by %i hours ends the same things as any other',
  async (hours) => {
    const url = await instanceShiftedBy(hours);
    const person = await newPerson();
    const there = person.at(url);
    const [live, expired] = [await there.token({ expires_at: inSeconds(600) }), await person.token()];
    await inspect('UPDATE token SET expires_at = now() WHERE id = $1', [expired.id]);
    expect(
      await statusesOf([
        live,
        expired.at(url),
        (await person.team()).at(url),
        (await there.team()).at(person.url),
      ]),
    ).toEqual([200, 401, 200, 200]);
    expect((await there.ok('GET', TOKENS)).data.map(({ id, status }) => [status, id]).sort()).toEqual([
      ['active', live.id],
      ['expired', expired.id],
    ]);
    expect(await refusalOf(there, 'POST', TOKENS, { name: 'Late', expires_at: inSeconds(-60) })).toEqual([
      400,
      'expires_at',
    ]);

    const client = await register();
    const [fresh, stale] = [await client.connect(person), await client.connect(person)];
    await age(stale.id, 'RefreshToken', 'expires_at', '91 days');
    client.urls = [url];
    expect([
      (await client.refresh(fresh.tokens.refresh_token)).status,
      (await client.refresh(stale.tokens.refresh_token)).status,
    ]).toEqual([200, 400]);
  },
);
