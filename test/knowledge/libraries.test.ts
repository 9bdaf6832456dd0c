import { beforeAll, expect, test } from 'vitest';
import { inspect, newPerson, nobody, ownServer } from '@/test/support/shared';

const path = (uid, rest = '') => `/api/v1/libraries/${uid}${rest}`;

let owner, member, third;
beforeAll(
  async () => void ([owner, member, third] = [await newPerson(), await newPerson(), await newPerson()]),
);

test('a reader connects, by a token or by their session, only while readers may, and then read-only', async () => {
  const uid = await owner.library('Read me', { note: 'pangolin' });
  await owner.grant(uid, member, 'reader');
  expect((await member.ok('POST', '/api/v1/search', { query: 'pangolin' })).results).toHaveLength(1);
  expect(await member.finds('pangolin')).toEqual([]);
  expect(await member.status('POST', '/api/v1/tokens', { name: 'x', allowed_libraries: [uid] })).toBe(400);
  await owner.ok('PATCH', path(uid), { readers_may_connect: true });
  expect(await member.finds('pangolin')).toEqual(['note']);
  const token = await member.token({ allowed_libraries: [uid], scopes: ['write'] });
  const [item] = (await token.ok('GET', '/api/v1/items')).data;
  expect(await token.status('DELETE', `/api/v1/items/${item.uid}`)).toBe(403);
  expect(await member.status('POST', '/library/api/ingest/', { library_uid: uid, content: 'x' })).toBe(404);
  await owner.ok('PATCH', path(uid), { readers_may_connect: false });
  expect(await token.reaches()).toEqual([]);
});

test("all_libraries takes in someone else's grant only once it is accepted", async () => {
  const token = await third.token({ all_libraries: true });
  const uid = await owner.library('Gift');
  await owner.grant(uid, third, 'manager');
  expect(await token.reaches()).toEqual([]);
  await third.ok('POST', path(uid, '/accept'));
  expect(await token.reaches()).toEqual([uid]);
  await third.ok('DELETE', path(uid, `/members/${third.username}`));
  expect(await token.reaches()).toEqual([]);
});

test('a manager deals only in readers, and cannot rename, merge or delete', async () => {
  const uid = await owner.library('Managed');
  await owner.grant(uid, member, 'manager');
  const grant = (person, role) => member.status('PUT', path(uid, `/members/${person.username}`), { role });
  expect([
    await grant(third, 'reader'),
    await grant(third, 'manager'),
    await grant(member, 'owner'),
    await grant(owner, 'reader'),
  ]).toEqual([200, 403, 403, 403]);
  expect(await member.status('DELETE', path(uid, `/members/${owner.username}`))).toBe(403);
  expect(await member.status('DELETE', path(uid, `/members/${third.username}`))).toBe(204);
  expect([
    await member.status('PATCH', path(uid), { name: 'x' }),
    await member.status('DELETE', path(uid)),
  ]).toEqual([403, 403]);
  expect(await member.status('POST', path(uid, '/merge'), { into: await member.library('Mine') })).toBe(403);
});

test("the last owner stays, even when two remove each other at once, and so does a workspace's owning user", async () => {
  const uid = await owner.library('Owned');
  expect(await owner.status('DELETE', path(uid, `/members/${owner.username}`))).toBe(409);
  await owner.grant(uid, member, 'owner');
  const removals = await Promise.all(
    [
      [owner, member],
      [member, owner],
    ].map(([by, of]) => by.status('DELETE', path(uid, `/members/${of.username}`))),
  );
  expect(removals.filter((status) => status === 204)).toHaveLength(1);
  expect(await inspect('SELECT role FROM membership WHERE library_uid = $1', [uid])).toEqual([
    { role: 'owner' },
  ]);

  const workspace = await owner.workspace('held');
  await owner.grant(workspace, member, 'owner');
  expect(await member.status('PUT', path(workspace, `/members/${owner.username}`), { role: 'reader' })).toBe(
    409,
  );
});

test('merging keeps every item and collection, and carries over no member or token', async () => {
  const [from, into] = [await owner.library('From'), await owner.library('Into')];
  await owner.ingest({ library_uid: from, source_ref: 'same', content: 'ocelot one', collection: 'Cats' });
  await owner.ingest({ library_uid: into, source_ref: 'same', content: 'ocelot two', collection: 'Cats' });
  await owner.ingest({ library_uid: from, source_ref: 'only', content: 'ocelot three', collection: 'More' });
  await owner.grant(from, member, 'manager');
  const token = await owner.token({ allowed_libraries: [from] });

  expect(await owner.ok('POST', path(from, '/merge'), { into })).toMatchObject({
    uid: into,
    item_count: 3,
    chunk_count: 3,
  });
  expect((await owner.finds('ocelot', { library_uid: into })).sort()).toEqual(['only', 'same', 'same']);
  expect(
    (await owner.tool('list_collections', { library_uid: into })).collections
      .map((each) => [each.name, each.item_count])
      .sort(),
  ).toEqual([
    ['Cats', 2],
    ['More', 1],
  ]);
  expect([
    await token.finds('ocelot'),
    await member.finds('ocelot'),
    await owner.status('GET', path(from)),
  ]).toEqual([[], [], 404]);
  expect(await owner.status('POST', path(await owner.workspace('source'), '/merge'), { into })).toBe(409);
  expect(await owner.status('POST', path(into, '/merge'), { into })).toBe(400);
});

test('in a shared library everyone adds, and only an author or manager replaces or deletes', async () => {
  const { admin: operator } = await ownServer();
  const [keeper, author, other] = [
    await operator.createPerson(),
    await operator.createPerson(),
    await operator.createPerson(),
  ];
  const uid = await keeper.library('Commons');
  expect(await keeper.status('PATCH', path(uid), { shared: true })).toBe(403);
  expect(await operator.status('PATCH', path(await keeper.workspace('private')), { shared: true })).toBe(400);
  await operator.ok('PATCH', path(uid), { shared: true });

  const body = { library_uid: uid, source_ref: 'note', content: 'narwhal' };
  const job = await author.ingest(body);
  const token = await other.token({ allowed_libraries: [uid], scopes: ['write'] });
  expect(await token.finds('narwhal')).toEqual(['note']);
  expect(await other.status('POST', '/library/api/ingest/', body)).toBe(403);
  expect(await other.status('GET', `/library/api/jobs/${job.job_id}/`)).toBe(404);
  expect(await token.status('DELETE', `/api/v1/items/${job.item_uid}`)).toBe(403);
  expect((await keeper.ingest({ ...body, content: 'beluga' })).item_uid).toBe(job.item_uid);
  expect(await author.status('DELETE', `/api/v1/items/${job.item_uid}`)).toBe(204);
  expect(await keeper.ok('GET', path(uid))).toMatchObject({ item_count: 0, chunk_count: 0 });

  await operator.ok('PATCH', path(uid), { shared: false });
  expect(await token.reaches()).toEqual([]);
});

test("search-as shows a credential's view, to its owner in person only", async () => {
  await owner.workspace('seen', { seen: 'axolotl' });
  await owner.workspace('unseen', { unseen: 'axolotl' });
  const body = { query: 'axolotls', credential: { kind: 'team', id: (await owner.team(['seen'])).id } };
  expect((await owner.ok('POST', '/api/v1/search-as', body)).results).toMatchObject([
    { source_ref: 'seen', highlights: [{ start: 0, end: 7 }] },
  ]);
  expect(await member.status('POST', '/api/v1/search-as', body)).toBe(404);
  const token = await owner.token();
  const session = nobody.as((await nobody.ok('POST', '/sessions', { key: token.secret })).token);
  expect([
    await token.status('POST', '/api/v1/search-as', body),
    await session.status('POST', '/api/v1/search-as', body),
  ]).toEqual([403, 403]);
});
