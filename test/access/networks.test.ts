import { randomUUID } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { generateSecret } from '@/lib/access/credentials/secrets';
import { cookieCaller } from '@/test/support/browser-cookie';
import { childOf, refusalOf, sessionOf, statusesOf, TOKENS } from '@/test/support/delegation';
import { Person, teamsPath } from '@/test/support/person';
import { createDatabase } from '@/test/support/postgres';
import { runCommand, startServer, waitFor } from '@/test/support/server';
import { folderForTest, newPerson, postgres } from '@/test/support/shared';

let server, operator, person;
beforeAll(async () => {
  server = await startServer({
    ...(await createDatabase(postgres)).env,
    MNEMOSYNE_TRUSTED_PROXIES: '127.0.0.1',
  });
  operator = await Person.setUp(server);
  person = await operator.createPerson();
  return () => server.stop();
});

const OFFICE = ['10.1.0.0/16'];
const from = (address, caller) => caller.with({ 'x-forwarded-for': address });
const inOffice = async (fields = {}) => {
  const token = await person.token({ allowed_networks: OFFICE, ...fields });
  return Object.assign(from('10.1.2.3', token), { id: token.id });
};

test.each([
  [
    ['10.1.0.0/16', '192.0.2.7'],
    ['10.1.255.1', '192.0.2.7', '::ffff:192.0.2.7'],
    ['10.2.0.1', '192.0.2.8', '2001:db8::1', '10.1.0.1, 192.0.2.8'],
  ],
  [['2001:db8::/32'], ['2001:DB8:1::9'], ['2001:db9::1', '10.1.0.1']],
  [['::ffff:10.1.0.0/112'], ['10.1.0.1'], ['10.2.0.1']],
])(
  'a token and a team limited to %j work from %j and not from %j',
  async (allowed_networks, inside, outside) => {
    const [token, team] = [await person.token({ allowed_networks }), await person.team()];
    await person.ok('PATCH', teamsPath(team.id), { allowed_networks });
    for (const caller of [token, team])
      expect(await statusesOf([...inside, ...outside].map((address) => from(address, caller)))).toEqual([
        ...inside.map(() => 200),
        ...outside.map(() => 401),
      ]);
  },
);

test('a forwarded address counts only when a trusted proxy sent it', async () => {
  const token = await (await newPerson()).token({ allowed_networks: OFFICE });
  expect(
    await token.with({ 'x-forwarded-for': '10.1.0.1', 'x-mnemosyne-origin': 'from 10.1.0.1' }).mcpStatus(),
  ).toBe(401);
});

test('from elsewhere the answer is that of an unknown token, and the owner sees why, and where it was used from', async () => {
  const token = await inOffice();
  const [refused, unknown] = [
    await from('192.0.2.9', token).send('GET', '/session'),
    await person.as(generateSecret('mnt_')).send('GET', '/session'),
  ];
  expect({ ...refused.body, request_id: 0 }).toEqual({ ...unknown.body, request_id: 0 });
  expect(await person.ok('GET', `/api/v1/refusals/${refused.body.request_id}`)).toMatchObject({
    reason: 'network_not_allowed',
    address: '192.0.2.9',
    credential: { id: token.id },
  });

  await statusesOf([token, from('10.1.9.9', token)]);
  const addresses = async () =>
    (await person.ok('GET', `/api/v1/credentials/token/${token.id}/use`)).addresses.map(
      ({ address }) => address,
    );
  await waitFor('both addresses', async () => (await addresses()).length === 2);
  expect((await addresses()).sort()).toEqual(['10.1.2.3', '10.1.9.9']);
});

test("sessions, pages and children go by their token's present list", async () => {
  const token = await inOffice({ allowed_networks: [...OFFICE, '127.0.0.1'] });
  const browser = await cookieCaller(server.url, { key: token.secret });
  const made = [await sessionOf(token), await childOf(await childOf(token)), from('10.1.2.3', browser)];
  expect(await from('192.0.2.9', token).status('POST', '/sessions', { key: token.secret })).toBe(401);
  expect(await statusesOf([...made, ...made.map((each) => from('192.0.2.9', each))])).toEqual([
    200, 200, 200, 401, 401, 401,
  ]);
  expect([
    await browser.status('GET', '/teams'),
    await from('192.0.2.9', browser).status('GET', '/teams'),
  ]).toEqual([200, 307]);
  await person.ok('PATCH', `${TOKENS}/${token.id}`, { allowed_networks: ['10.9.0.0/16'] });
  expect(await statusesOf(made)).toEqual([401, 401, 401]);
});

test('what a limited token makes inherits its list, and it cannot make, edit or rotate its way to a wider one', async () => {
  const [token, open, openTeam] = [await inOffice(), await person.token(), await person.team()];
  const team = await token.ok('POST', teamsPath(), { id: randomUUID(), name: 'Keepers' });
  const made = await token.ok('POST', TOKENS, { name: 'Made' });
  expect([team.allowed_networks, made.allowed_networks]).toEqual([OFFICE, OFFICE]);
  await token.ok('PATCH', `${TOKENS}/${made.id}`, { allowed_networks: ['10.1.2.0/24', '10.1.3.3'] });

  const wider = [[], ['10.0.0.0/8'], ['10.1.0.0/15'], ['10.1.0.1', '192.0.2.7'], ['::/0']].flatMap(
    (allowed_networks) => [
      ['POST', TOKENS, { name: 'Wider', allowed_networks }],
      ['PATCH', `${TOKENS}/${token.id}`, { allowed_networks }],
      ['POST', teamsPath(), { id: randomUUID(), name: 'Wider', allowed_networks }],
      ['PATCH', teamsPath(team.id), { allowed_networks }],
    ],
  );
  for (const caller of [token, await sessionOf(token)])
    for (const call of [
      ...wider,
      ['POST', `${TOKENS}/${open.id}/rotate`],
      ['PATCH', `${TOKENS}/${open.id}`, { all_libraries: true }],
      ['POST', teamsPath(openTeam.id, 'rotate/')],
    ])
      expect(await refusalOf(caller, ...call), JSON.stringify(call)).toEqual([403, 'allowed_networks']);
  expect(await statusesOf([open, openTeam])).toEqual([200, 200]);
});

test.each([
  '10.0.0.0/33',
  '10',
  '010.0.0.1',
  '10.0.0.256',
  '10.0.0.0/',
  '10.0.0.0/8/8',
  'fe80::1%eth0',
  'example.com',
  '',
  '10.0.0.1, 10.0.0.2',
])('"%s" is refused by field, and changes nothing', async (network) => {
  const [token, team, allowed_networks] = [
    await person.token(),
    await person.team(),
    ['10.0.0.0/8', network],
  ];
  for (const call of [
    ['POST', TOKENS, { name: 'Bad', allowed_networks }],
    ['PATCH', `${TOKENS}/${token.id}`, { allowed_networks }],
    ['PATCH', teamsPath(team.id), { allowed_networks }],
  ])
    expect(await refusalOf(person, ...call)).toEqual([400, 'allowed_networks']);
  expect([...(await statusesOf([token, team])), (await person.ok('GET', TOKENS)).data[0].id]).toEqual([
    200,
    200,
    token.id,
  ]);
});

test('the command line limits a new token, and the teams of a file', async () => {
  const create = (networks) =>
    runCommand(
      ['tokens', 'create', '--user', person.username, '--name', 'Limited', '--networks', networks],
      server.env,
    );
  const path = join(folderForTest(), 'teams.yaml');
  const id = randomUUID();
  const apply = (networks) => {
    writeFileSync(path, `teams:\n  - { id: ${id}, name: A, allowed_networks: [${networks}] }`);
    return runCommand(['teams', 'apply', path], {
      MNEMOSYNE_URL: server.url,
      MNEMOSYNE_TOKEN: person.secret,
    });
  };
  const made = [await create('10.1.0.0/16,192.0.2.7'), await apply('192.0.2.7')].map(({ stdout }) =>
    person.as(stdout.trim()),
  );
  expect(await statusesOf([...made, ...made.map((each) => from('192.0.2.7', each))])).toEqual([
    401, 401, 200, 200,
  ]);
  expect((await apply('')).stderr).toContain('allow any network');
  expect([await made[1].mcpStatus(), (await create('10.1/16')).code, (await create('')).code]).toEqual([
    200, 2, 2,
  ]);
});

test.each([
  { 'x-forwarded-for': '203.0.113.7' },
  { forwarded: 'for=203.0.113.7' },
  { 'x-real-ip': '203.0.113.7' },
])('a proxy that is not trusted, and sends %j, does not lend its address', async (headers) => {
  const owner = await newPerson();
  const token = await owner.token({ allowed_networks: ['127.0.0.0/8'] });
  const { status, body } = await token.with(headers).send('GET', '/session');
  expect([status, await token.mcpStatus(), await owner.with(headers).mcpStatus()]).toEqual([401, 200, 200]);
  expect((await owner.ok('GET', `/api/v1/refusals/${body.request_id}`)).cause).toContain(
    'MNEMOSYNE_TRUSTED_PROXIES',
  );
  const browser = await cookieCaller(owner.url, { key: token.secret });
  expect([
    await browser.with(headers).status('GET', '/search'),
    await token.with(headers).status('POST', '/sessions', { key: token.secret }),
  ]).toEqual([307, 401]);
});

test.each([
  ['203.0.113.7:4711', [401, 200]],
  ['[2001:db8::7]:4711', [401, 200]],
  ['[2001:db8::7]', [401, 200]],
  ['unknown', [401, 401]],
  ['203.0.113.7, unknown', [401, 401]],
  ['', [401, 401]],
])("from %j, tokens for the proxy's network and for the client's get %j", async (forwarded, statuses) => {
  const tokens = [
    await person.token({ allowed_networks: ['127.0.0.0/8'] }),
    await person.token({ allowed_networks: ['203.0.113.7', '2001:db8::7'] }),
  ];
  expect(await statusesOf(tokens.map((token) => from(forwarded, token)))).toEqual(statuses);
});
