import { randomUUID } from 'node:crypto';
import { childOf } from '@/test/support/delegation';
import { addPasskey } from '@/test/support/factors';
import { OauthClient } from '@/test/support/oauth-client';
import { GROUPS, scimClient, USERS } from '@/test/support/scim';

/** In the name or text of everything that the owner has, so that a leak of any of it shows. */
export const MARK = 'zanzibar';

/** One of everything that a user can have. */
export async function makeThings(owner, admin) {
  const workspace = `w-${randomUUID()}`;
  const { library_uid: workspaceUid } = await owner.ok('POST', '/library/api/workspaces/', {
    workspace_id: workspace,
    name: MARK,
  });
  const [library, spare] = [await owner.library(MARK), await owner.library(MARK)];
  const job = await owner.ingest({
    library_uid: library,
    source_ref: MARK,
    collection: MARK,
    content: `${MARK} cloves`,
  });
  const failed = await owner.upload(library, `${MARK}.bin`, Buffer.from('\x89PNG', 'latin1'));
  const dismissed = await owner.upload(library, `${MARK}.gif`, 'GIF89a');
  const synced = await owner.ingest({
    library_uid: library,
    source_ref: `${MARK} synced`,
    sync_source: '/srv',
    content: MARK,
  });
  const memory = await owner.ok('POST', '/api/v1/memories', {
    library_uid: library,
    content: `${MARK} cloves`,
  });
  const member = await admin.createPerson();
  await owner.grant(library, member, 'reader');
  const group = await admin.group(member);
  await owner.grantGroup(library, group, 'reader');
  const invitation = await admin.ok('POST', '/api/v1/invitations', { username: `${MARK}-${randomUUID()}` });
  const token = await owner.token({ name: MARK, all_libraries: true });
  const child = await childOf(token, { name: MARK });
  await member.send('POST', '/api/v1/memories', {
    library_uid: await member.library('Notes'),
    content: token.secret,
  });
  const client = await OauthClient.register(owner.url, { client_name: MARK });
  const [scim, keyHolder] = [scimClient(owner.url), await admin.createPerson()];
  return {
    // It is someone else's, since a factor would keep the owner from signing in with a password.
    passkey: (await addPasskey(keyHolder, MARK)).id,
    scimUser: (await scim.ok('POST', USERS, { userName: `u-${randomUUID()}`, displayName: 'Provisioned' }))
      .id,
    scimGroup: (await scim.ok('POST', GROUPS, { displayName: `g-${randomUUID()}` })).id,
    workspace,
    workspaceUid,
    library,
    spare,
    item: job.item_uid,
    chunk: (await owner.ok('GET', `/api/v1/items/${job.item_uid}/chunks`)).data[0].chunk_uid,
    collection: (await owner.ok('GET', `/api/v1/items/${job.item_uid}`)).collection_uid,
    job: job.job_id,
    failedJob: failed.job_id,
    dismissedJob: dismissed.job_id,
    synced: synced.item_uid,
    memory: memory.id,
    member: member.username,
    group,
    invitation: invitation.id,
    token: token.id,
    child: child.id,
    team: (await owner.team([workspace], MARK)).id,
    session: (await owner.ok('POST', '/sessions', { key: token.secret, label: MARK })).id,
    connection: (await client.connect(owner)).id,
    refusal: (await token.send('GET', '/api/v1/tokens')).body.request_id,
    notice: (await owner.ok('GET', '/api/v1/attention')).exposed_secrets.data[0].id,
    kid: (await admin.ok('GET', '/api/v1/signing-keys')).data[0].kid,
  };
}

/** The same names, for things that do not exist. */
export const missingLike = (things) => ({
  ...Object.fromEntries(Object.keys(things).map((name) => [name, randomUUID()])),
  member: things.member,
  group: things.group,
  workspace: `w-${randomUUID()}`,
});
