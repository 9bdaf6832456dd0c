import { randomBytes, randomUUID } from 'node:crypto';
import { decodeProtectedHeader } from 'jose';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { generateSecret } from '@/lib/access/credentials/secrets';
import { REFUSALS } from '@/lib/platform/errors/refusal';
import { Caller } from '@/test/support/caller';
import { childOf, CHILDREN, rotationOf, TOKENS } from '@/test/support/delegation';
import { addTotp, SoftPasskey } from '@/test/support/factors';
import { jwtForger } from '@/test/support/forge-jwt';
import { startIdentityProvider } from '@/test/support/identity-provider';
import { connectionOf } from '@/test/support/oauth-client';
import { PASSWORD, Person, teamsPath } from '@/test/support/person';
import { createDatabase, sql } from '@/test/support/postgres';
import { scimClient, USERS, WITH_SCIM } from '@/test/support/scim';
import { keepForScan, startServer, waitFor } from '@/test/support/server';
import { ownServer, postgres, serverForTest } from '@/test/support/shared';

const OWN = 'own';
const ADMINS = 'admins';

const METRICS_TOKEN = 'scrape-me-'.repeat(4);
let server, own, idp, operator, stranger, anonymous;
beforeAll(async () => {
  own = await createDatabase(postgres);
  idp = await startIdentityProvider();
  server = await startServer({
    ...own.env,
    ...idp.env,
    ...WITH_SCIM,
    MNEMOSYNE_OIDC_ALLOWED_DOMAINS: 'example.com',
    MNEMOSYNE_REQUIRE_SECOND_FACTOR: 'admins',
    MNEMOSYNE_ATTRIBUTION_POLICY_JSON: '{"memories":"reject"}',
    MNEMOSYNE_RATE_LIMIT: '200',
    MNEMOSYNE_METRICS_TOKEN: METRICS_TOKEN,
  });
  operator = await Person.setUp(server);
  await addTotp(operator);
  [stranger, anonymous] = [await operator.createPerson(), new Caller(server.url)];
});
afterAll(() => server.stop());

const call = (caller) => caller.callTool('search', { query: 'x' });
const expire = (table, where, id) =>
  sql(own.superuserUrl, `UPDATE ${table} SET expires_at = now() - interval '1 second' WHERE ${where} = $1`, [
    id,
  ]);
const forged =
  (...changes) =>
  async (person) =>
    call(person.as(await (await jwtForger(own, (await person.team()).secret))(...changes)));
const session = async (person) => {
  const { token, id } = await person.ok('POST', '/sessions', {
    username: person.username,
    password: PASSWORD,
  });
  return Object.assign(person.as(token), { id });
};
const after = (make, change) => async (person) => {
  const credential = await make(person);
  await change(credential, person);
  return call(credential);
};
const [token, team] = [(person) => person.token(), (person) => person.team()];
const child = async (person) => childOf(await person.token());
async function repeatUntilThrottled(send) {
  for (let answer; ;) if ((answer = await send()).status === 429) return answer;
}
const wrongCode = ({ username }) =>
  anonymous.send('POST', '/sessions', { username, password: PASSWORD, code: 'guess' });
const viaProvider = async (claims) =>
  (await idp.signIn({ sub: randomUUID(), email: 'ada@example.com', email_verified: true, ...claims }))
    .callback;

/** For each reason: how to provoke it, who may look it up, and the audit action that it names. */
const CASES = {
  missing_credential: [() => call(anonymous), ADMINS],
  unsupported_scheme: [() => call(anonymous.with({ authorization: 'Basic eDp5' })), ADMINS],
  credential_too_long: [() => call(anonymous.as('x'.repeat(4097))), ADMINS],
  malformed_credential: [() => call(anonymous.as('mnt_typo')), ADMINS],
  unknown_credential: [() => call(anonymous.as(generateSecret('mnt_'))), ADMINS],
  wrong_surface: [async (person) => (await person.team()).send('GET', '/session'), OWN],
  user_disabled: [
    async (person) => {
      const setActive = (active) => operator.ok('PATCH', `/api/v1/users/${person.username}`, { active });
      await setActive(false);
      return call(person).finally(() => setActive(true));
    },
    OWN,
    'user_update',
  ],
  token_revoked: [
    after(token, ({ id }) => operator.ok('DELETE', `/api/v1/tokens/${id}`)),
    OWN,
    'token_revoke',
  ],
  token_expired: [after(token, ({ id }) => expire('token', 'id', id)), OWN],
  token_rotated: [
    after(token, ({ id }, person) => person.ok('POST', `/api/v1/tokens/${id}/rotate`)),
    OWN,
    'token_rotate',
  ],
  network_not_allowed: [async (person) => call(await person.token({ allowed_networks: ['192.0.2.7'] })), OWN],
  address_unknown: [
    async (person) =>
      call(
        (await person.token({ allowed_networks: ['127.0.0.1'] })).with({ 'x-forwarded-for': '192.0.2.7' }),
      ),
    OWN,
  ],
  sign_in_overdue: [
    async (person) => {
      const paused = await token(person);
      const change = (columns) =>
        sql(own.superuserUrl, `UPDATE app_user SET ${columns} WHERE username = $1`, [person.username]);
      await change(`password_hash = NULL, provider_seen_at = now() - interval '31 days'`);
      return call(paused);
    },
    OWN,
  ],
  jwt_overdue: [
    after(team, ({ id }) => sql(own.superuserUrl, 'UPDATE team SET rotate_by = now() WHERE id = $1', [id])),
    OWN,
  ],
  sso_uninvited: [
    async () => {
      const closed = await startIdentityProvider();
      const { url } = await serverForTest({
        ...server.env,
        ...closed.env,
        MNEMOSYNE_OIDC_ALLOWED_DOMAINS: undefined,
      });
      const { callback } = await closed.signIn({ sub: 'stranger' });
      await waitFor(
        'its record',
        async () =>
          (await operator.status('GET', `/api/v1/refusals/${callback.headers.get('x-request-id')}`)) === 200,
      );
      return Object.assign(callback, { instance: url });
    },
    ADMINS,
  ],
  child_revoked: [
    after(child, ({ id }, person) => person.ok('DELETE', `${CHILDREN}/${id}`)),
    OWN,
    'child_revoke',
  ],
  child_expired: [after(child, ({ id }) => expire('child_token', 'id', id)), OWN],
  jwt_ended: [
    after(team, (_team, { username }) => operator.ok('POST', `/api/v1/users/${username}/end-access`)),
    OWN,
    'team_jwt_end',
  ],
  exceeds_authority: [(person) => person.send('POST', CHILDREN, { name: 'x' }), OWN],
  secret_superseded: [
    async (person) => {
      const old = await person.token();
      await rotationOf(person, old.id, 600);
      return old.send('POST', TOKENS, { name: 'x' });
    },
    OWN,
  ],
  oauth_expired: [after(connectionOf, ({ id }) => expire('oauth_record', 'connection_id', id)), OWN],
  connection_revoked: [
    after(connectionOf, ({ id }, person) => person.ok('DELETE', `/api/v1/connections/${id}`)),
    OWN,
    'connection_revoke',
  ],
  session_revoked: [
    after(session, (_session, person) => person.ok('POST', '/api/v1/sessions/revoke-others')),
    OWN,
    'session_revoke_others',
  ],
  session_expired: [after(session, ({ id }) => expire('session', 'id', id)), OWN],
  jwt_algorithm: [forged({}, { alg: 'HS384' }), ADMINS],
  jwt_unknown_key: [forged({}, { kid: randomUUID() }), ADMINS],
  jwt_retired_key: [
    after(team, ({ secret }) =>
      operator.ok('POST', `/api/v1/signing-keys/${decodeProtectedHeader(secret).kid}/retire`),
    ),
    OWN,
    'signing_key_retire',
  ],
  jwt_bad_signature: [forged({}, {}, randomBytes(32)), ADMINS],
  jwt_expired: [forged({ exp: 1000 }), OWN],
  jwt_bad_claims: [forged({ aud: 'other' }), OWN],
  jwt_not_team: [forged({ typ: 'turn' }), ADMINS],
  jwt_bad_subject: [forged({ sub: 'user:1' }), ADMINS],
  jwt_rotated: [after(team, ({ id }) => operator.ok('POST', teamsPath(id, 'rotate/'))), OWN, 'team_rotate'],
  team_unknown: [forged({ sub: `team:${randomUUID()}` }), ADMINS],
  team_deleted: [after(team, ({ id }, person) => person.ok('DELETE', teamsPath(id))), OWN, 'team_delete'],
  sign_in_failed: [
    ({ username }) => anonymous.send('POST', '/sessions', { username, password: 'wrong' }),
    ADMINS,
  ],
  code_wrong: [(person) => addTotp(person).then(() => wrongCode(person)), OWN],
  code_throttled: [
    (person) => addTotp(person).then(() => repeatUntilThrottled(() => wrongCode(person))),
    OWN,
  ],
  passkey_refused: [
    async () =>
      anonymous.send('POST', '/sessions', { passkey: await new SoftPasskey(server.url).answer(anonymous) }),
    ADMINS,
  ],
  scim_token_wrong: [(person) => person.send('GET', USERS), ADMINS],
  sso_domain: [() => viaProvider({ email: 'ada@elsewhere.com' }), ADMINS],
  sso_unverified: [() => viaProvider({ email_verified: false }), ADMINS],
  sso_unproven: [
    async () => {
      await scimClient(server.url).ok('POST', USERS, { userName: 'provisioned' });
      return viaProvider({ preferred_username: 'provisioned' });
    },
    ADMINS,
  ],
  must_enrol: [
    async (person) => {
      const setRole = (role) => operator.ok('PATCH', `/api/v1/users/${person.username}`, { role });
      await setRole('admin');
      return call(person).finally(() => setRole('user'));
    },
    OWN,
  ],
  missing_scope: [(person) => person.send('GET', '/api/v1/users'), OWN],
  tool_not_allowed: [async (person) => call(await person.token({ allowed_tools: ['get_chunk'] })), OWN],
  library_not_resolved: [(person) => call(person.with({ 'x-mnemosyne-library': randomUUID() })), OWN],
  role_too_low: [(person) => person.send('POST', '/api/v1/memories', { content: 'x' }), OWN],
  needs_sign_in: [
    async (person) =>
      (await person.token()).send('POST', '/api/v1/device-approvals', { approve: true, user_code: 'x' }),
    OWN,
  ],
  foreign_origin: [(person) => call(person.with({ origin: 'https://evil.example' })), OWN],
  attribution_required: [
    async (person) =>
      person.callTool('remember', { content: 'x', library_uid: await person.library('Notes') }),
    OWN,
  ],
  rate_limited: [(person) => person.token().then((busy) => repeatUntilThrottled(() => call(busy))), OWN],
  sign_in_throttled: [
    ({ username }) =>
      repeatUntilThrottled(() => anonymous.send('POST', '/sessions', { username, password: 'wrong' })),
    ADMINS,
  ],
};

test.each(Object.keys(REFUSALS))('%s is found by its request id, and not by another user', async (reason) => {
  const [provoke, visibleTo, action] = CASES[reason];
  const person = await operator.createPerson();
  const answer = await provoke(person);
  const path = `/api/v1/refusals/${answer.headers.get('x-request-id')}`;
  expect(await operator.ok('GET', path)).toMatchObject({
    reason,
    remedy: REFUSALS[reason].remedy,
    caused_by: action ? { action } : null,
  });
  // Some of the cases end the person's session.
  const owner =
    (await person.mcpStatus()) === 401 ? await Person.signIn(server.url, person.username) : person;
  expect([await owner.status('GET', path), await stranger.status('GET', path)]).toEqual([
    visibleTo === OWN ? 200 : 404,
    404,
  ]);
  if (action) expect(answer.text).not.toContain(REFUSALS[reason].cause);
  expect(
    (
      await anonymous
        .as(METRICS_TOKEN)
        .at(answer.instance ?? server.url)
        .send('GET', '/metrics')
    ).text,
  ).toMatch(new RegExp(`^mcp_auth_failures_total{reason="${reason}"} [1-9]`, 'm'));
});

test('the metrics token opens the metrics and nothing else, and labels stay bounded', async () => {
  await operator.ok('POST', teamsPath(randomUUID(), 'rotate/'));
  for (const path of [
    '/api/v1/tokens/made-up-1',
    '/api/made-up-2',
    '/made-up-3',
    '/mcp/oauth/authorize/made-up-4',
  ])
    await operator.send('GET', path);
  const { text } = await operator.send('GET', '/metrics');
  keepForScan('logs.txt', text);
  for (const line of [
    'mnemosyne_teams_created_by_rotate_total 1',
    'mnemosyne_job_queue_depth 0',
    'http_request_duration_seconds_count{route="/mcp"}',
    'route="/api/v1/tokens/{id}",status="404"',
  ])
    expect(text).toContain(line);
  expect(text).not.toContain('made-up');
  expect([
    await stranger.status('GET', '/metrics'),
    await anonymous.as(METRICS_TOKEN.slice(0, -1)).status('GET', '/metrics'),
    await anonymous.as(METRICS_TOKEN).status('GET', '/session'),
  ]).toEqual([403, 401, 401]);
});

test("a flood of bad credentials fills neither the table nor the log, nor hides a real user's refusal", async () => {
  const { server: flooded, database: store, admin: victim } = await ownServer();
  const started = Date.now();
  await Promise.all(
    Array.from({ length: 10 }, async () => {
      for (let count = 0; count < 300; count++) await victim.as('bad').status('GET', '/session');
    }),
  );
  const { body } = await (await victim.team()).send('GET', '/session');
  expect((await victim.ok('GET', `/api/v1/refusals/${body.request_id}`)).reason).toBe('wrong_surface');
  const allowed = 600 * (1 + Math.ceil((Date.now() - started) / 60_000));
  expect(
    (await sql(store.superuserUrl, "SELECT FROM refusal WHERE reason = 'malformed_credential'")).length,
  ).toBeLessThanOrEqual(allowed);
  expect(flooded.output.stderr.match(/malformed_credential/g).length).toBeLessThanOrEqual(allowed);
});
