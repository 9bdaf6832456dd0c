import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { CallNotes } from '@/lib/access/attribution/call-notes';
import { requireScope, type Principal } from '@/lib/access/rights/principal';
import { insertLibrary } from '@/lib/knowledge/libraries/create-library';
import type { Library } from '@/lib/knowledge/libraries/library-schemas';
import { getLibrary } from '@/lib/knowledge/libraries/list-libraries';
import { packageRoot } from '@/lib/platform/config/package-root';
import { lockName, transact } from '@/lib/platform/db/transaction';
import { submitIngest } from './submit-ingest';
import { Upload } from './upload';

const NAME = 'Mnemosyne manual';

/** Puts this product's manual in a library of the user's, as something to search. Safe to repeat. */
export async function addSampleLibrary(principal: Principal, call: CallNotes): Promise<Library> {
  requireScope(principal, 'manage');
  const { uid } = await transact(async (tx) => {
    await lockName(tx, `sample:${principal.user.id}`);
    const existing = await tx.library.findFirst({
      where: { name: NAME, members: { some: { userId: principal.user.id, role: 'owner', accepted: true } } },
    });
    return (
      existing ??
      insertLibrary(tx, principal, {
        name: NAME,
        description: 'How to use and run this server.',
        library_type: 'technical',
      })
    );
  });
  const folder = join(/* turbopackIgnore: true */ packageRoot(), 'docs');
  for (const filename of readdirSync(folder).filter((name) => name.endsWith('.md'))) {
    const bytes = readFileSync(join(/* turbopackIgnore: true */ folder, filename));
    const upload = new Upload();
    await upload.add(bytes);
    await submitIngest(
      principal,
      call,
      { library_uid: uid, filename, title: /^# (.+)/.exec(bytes.toString())?.[1], encoding: 'utf-8' },
      upload,
    );
  }
  return getLibrary(principal, uid);
}
