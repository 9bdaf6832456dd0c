import { createHmac, randomUUID } from 'node:crypto';
import { operatorPrincipal } from '@/lib/access/rights/operator';
import type { Principal } from '@/lib/access/rights/principal';
import { createTeam } from '@/lib/accounts/teams/create-team';
import { setTeamWorkspaces } from '@/lib/accounts/teams/update-team';
import { createToken } from '@/lib/accounts/tokens/create-token';
import { createUser } from '@/lib/accounts/users/create-user';
import { submitIngest } from '@/lib/knowledge/ingest/submit-ingest';
import { Upload } from '@/lib/knowledge/ingest/upload';
import { createLibrary } from '@/lib/knowledge/libraries/create-library';
import { createWorkspace } from '@/lib/knowledge/libraries/workspaces';
import { db } from '@/lib/platform/db/transaction';
import { runtime } from '@/lib/platform/runtime/runtime';

const SEEDED = 'seeded';

const HANDBOOK = {
  'leave.md': '# Leave\n\nEveryone has 28 days of annual leave. Ask two weeks ahead.',
  'expenses.md': '# Expenses\n\nTrains are refunded in full, and taxis only after ten at night.',
};
const WORKSPACES = {
  orchard: { 'pruning.md': '# Pruning\n\nPrune the quince trees in February, before the sap rises.' },
  harbour: { 'berths.csv': 'Berth,Depth,Vessel\nA1,9 m,Marigold\nB2,12 m,Petrel' },
};

async function addUser(username: string, role: 'user' | 'admin', password: string): Promise<Principal> {
  return operatorPrincipal(await createUser(operatorPrincipal(), { username, role, password }));
}

async function addFiles(owner: Principal, library_uid: string, files: Record<string, string>): Promise<void> {
  for (const [filename, text] of Object.entries(files)) {
    const upload = new Upload();
    await upload.add(Buffer.from(text));
    await submitIngest(owner, {}, { library_uid, filename }, upload);
  }
}

async function addMadeUpData(password: string): Promise<void> {
  const admin = await addUser('admin', 'admin', password);
  const editor = await addUser('editor', 'user', password);
  await addUser('reader', 'user', password);
  await addFiles(admin, (await createLibrary(admin, { name: 'Handbook', shared: true })).uid, HANDBOOK);
  for (const [id, files] of Object.entries(WORKSPACES)) {
    const { workspace } = await createWorkspace(editor, { workspace_id: id, name: id });
    await addFiles(editor, workspace.library_uid, files);
    const team = await createTeam(editor, { id: randomUUID(), name: `${id} agents` });
    await setTeamWorkspaces(editor, team.id, [id], null);
  }
  const { token } = await createToken(editor, {
    name: 'Development',
    all_libraries: true,
    scopes: ['read', 'write', 'manage'],
  });
  await db().fact.create({ data: { name: SEEDED, value: 'yes' } });
  console.log(`A token of editor's, which is shown only now: ${token}`);
}

/** Fills a database that has no users yet, and says how to sign in to one that it has filled. */
export async function seed(): Promise<void> {
  // It comes from the root key, so that no two checkouts have the same password.
  const password = createHmac('sha256', runtime().keys.cookie).update(SEEDED).digest('hex').slice(0, 20);
  if ((await db().user.count()) === 0) await addMadeUpData(password);
  if (await db().fact.findUnique({ where: { name: SEEDED } }))
    console.log(`Sign in as admin, editor or reader, with the password ${password}`);
}
