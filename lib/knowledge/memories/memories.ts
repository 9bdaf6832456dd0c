import { v7 as uuidv7 } from 'uuid';
import type { z } from 'zod';
import { requireAttribution, type Attribution } from '@/lib/access/attribution/attribution';
import { noteItems, type CallNotes } from '@/lib/access/attribution/call-notes';
import { textsOf } from '@/lib/access/exposure/find-secrets';
import { requireNoLiveSecret } from '@/lib/access/exposure/refuse-secrets';
import { librariesMatching, requireTool, rightIn, type Principal } from '@/lib/access/rights/principal';
import type { SpareVectors } from '@/lib/index/entry/write';
import { changeItem, removeItem, type ItemFinder } from '@/lib/knowledge/items/change-item';
import { lockForWriting } from '@/lib/knowledge/items/content-locks';
import { itemFinder, readItemPage, type ItemFilter } from '@/lib/knowledge/items/list-items';
import { spareVectorsOf } from '@/lib/knowledge/items/write-chunks';
import { tallied } from '@/lib/knowledge/items/write-chunks';
import { changeLibraries, inLibraries } from '@/lib/platform/db/library-scope';
import { openJson } from '@/lib/platform/db/sealed-content';
import { isMissingParent } from '@/lib/platform/errors/database-faults';
import { invalidField, notFound } from '@/lib/platform/errors/problem';
import { refuse } from '@/lib/platform/errors/refusal';
import type { Page } from '@/lib/platform/schemas/paging';
import { embedMemory } from './memory-chunks';
import {
  checkMemorySize,
  MAX_BOOST,
  presentMemory,
  type createMemoryInput,
  type Memory,
  type MemoryDetails,
  type OptionalField,
  type updateMemoryInput,
} from './memory-schemas';
import { storeMemory } from './store-memory';

const UNSET: Pick<MemoryDetails, OptionalField> = { node_type: 'note', tags: [], source: null, metadata: {} };

function memoryFinder(principal: Principal, call: CallNotes, id: string): ItemFinder {
  return (query) =>
    itemFinder(
      principal,
      call,
      id.toLowerCase(),
    )(query).then((item) => (item?.kind === 'memory' ? item : undefined));
}

function requireLibraryToWrite(principal: Principal, named: string | null | undefined): string {
  if (named && !principal.libraries.includes(named)) throw notFound('library');
  const writable = librariesMatching(principal, named).filter((each) => rightIn(principal, each) !== 'read');
  // Otherwise a stranger could collect an agent's notes just by granting its user a library, or everyone could read them.
  const unfit = new Set(
    principal.verdicts.filter(({ unaccepted, shared }) => unaccepted || shared).map(({ uid }) => uid),
  );
  const [uid, another] = writable.filter((each) => named || !unfit.has(each));
  if (!uid && writable.length > 0)
    throw invalidField(
      'library_uid',
      'The only libraries that you can write to are shared with everyone, or are grants that your user has not accepted, so there is no default. Ask your user where to write.',
    );
  if (!uid)
    throw refuse('role_too_low', {
      detail: named
        ? 'You may only read this library.'
        : 'This credential reaches no library that it may write to.',
    });
  if (another)
    throw invalidField(
      'library_uid',
      'You can write to several libraries, so name one. list_libraries shows them.',
    );
  return uid;
}

export async function createMemory(
  principal: Principal,
  call: CallNotes,
  { library_uid: named, ...input }: z.infer<typeof createMemoryInput>,
): Promise<Memory> {
  requireTool(principal, 'remember');
  checkMemorySize(input);
  const item = {
    uid: uuidv7(),
    library_uid: requireLibraryToWrite(principal, named),
    author_id: principal.user.id,
  };
  const note = {
    content: input.content,
    node_type: input.node_type ?? UNSET.node_type,
    tags: [...new Set(input.tags)],
    source: input.source ?? UNSET.source,
    metadata: input.metadata ?? UNSET.metadata,
  };
  noteItems(call, [{ item_uid: item.uid, library_uid: item.library_uid }]);
  const details = {
    ...note,
    attribution: requireAttribution(principal, call, 'memories'),
    boost: 0,
    merged: [],
  };
  await requireNoLiveSecret(principal.user, 'memory', textsOf(input));
  const vectors = await embedMemory(input.content);
  return changeLibraries([item.library_uid], async (query) => {
    lockForWriting(query, item.library_uid, `item:${item.uid}`);
    return tallied(query, item.library_uid, (tally) => {
      tally.items++;
      tally.vectors = vectors;
      return storeMemory(query, item, details, tally);
    });
  }).catch((error: unknown) => {
    throw isMissingParent(error) ? notFound('library') : error;
  });
}

export function listMemories(
  principal: Principal,
  call: CallNotes,
  filter: ItemFilter,
): Promise<Page<Memory>> {
  // A memory is listed with its text, which `list_items` alone does not give.
  requireTool(principal, 'get_chunk');
  return readItemPage(principal, call, { ...filter, kind: 'memory' }, presentMemory);
}

export async function getMemory(principal: Principal, call: CallNotes, id: string): Promise<Memory> {
  requireTool(principal, 'get_chunk');
  const row = await inLibraries(principal.libraries, memoryFinder(principal, call, id));
  if (!row) throw notFound('memory');
  return presentMemory(row);
}

async function embedRevision(principal: Principal, find: ItemFinder, content: string): Promise<SpareVectors> {
  const vectors: SpareVectors = new Map();
  await inLibraries(principal.libraries, async (query) => {
    const item = await find(query);
    if (!item) throw notFound('memory');
    await spareVectorsOf(query, item.uid, vectors);
  });
  return embedMemory(content, vectors);
}

async function reviseMemory(
  principal: Principal,
  call: CallNotes,
  id: string,
  revise: (before: MemoryDetails, attribution: Attribution) => Partial<MemoryDetails>,
  content?: string | null,
): Promise<Memory> {
  requireTool(principal, 'update_memory');
  const find = memoryFinder(principal, call, id);
  const vectors: SpareVectors = content ? await embedRevision(principal, find, content) : new Map();
  return changeItem(principal, 'memory', find, (query, item) => {
    const before = openJson<MemoryDetails>(item.details);
    const changes = revise(before, requireAttribution(principal, call, 'memories'));
    if (Object.keys(changes).length === 0) return Promise.resolve(presentMemory(item));
    const details = { ...before, ...changes };
    return tallied(query, item.library_uid, (tally) => {
      tally.vectors = vectors;
      return storeMemory(query, item, details, tally);
    });
  });
}

/** A field that is absent or null stays as it is, unless it is named in `clear`. */
export async function updateMemory(
  principal: Principal,
  call: CallNotes,
  id: string,
  input: z.infer<typeof updateMemoryInput>,
  clear: OptionalField[] = [],
): Promise<Memory> {
  checkMemorySize(input);
  const both = clear.find((field) => input[field] != null);
  if (both) throw invalidField('clear', `"${both}" is also given a value. Either set it or clear it.`);
  requireTool(principal, 'update_memory');
  await requireNoLiveSecret(principal.user, 'memory', textsOf(input));
  const given = Object.entries({ ...input, tags: input.tags && [...new Set(input.tags)] }).filter(
    ([, value]) => value != null,
  );
  const changes = [...given, ...clear.map((field) => [field, UNSET[field]])];
  return reviseMemory(
    principal,
    call,
    id,
    (before, attribution) => ({
      ...Object.fromEntries(changes),
      ...(changes.length > 0 && { attribution, updated_by: principal.user.username }),
      // The duplicates that were merged into it say what it has just been corrected from.
      ...(input.content != null && input.content !== before.content && { merged: [] }),
    }),
    input.content,
  );
}

/** The text is unchanged, so it stays attributed to whoever wrote it. */
export function boostMemory(
  principal: Principal,
  call: CallNotes,
  id: string,
  step: 1 | -1,
): Promise<Memory> {
  return reviseMemory(principal, call, id, ({ boost }) => ({
    boost: Math.max(-MAX_BOOST, Math.min(MAX_BOOST, boost + step)),
  }));
}

export function forgetMemory(principal: Principal, call: CallNotes, id: string): Promise<Memory> {
  requireTool(principal, 'forget');
  return changeItem(principal, 'memory', memoryFinder(principal, call, id), async (query, item) => {
    requireAttribution(principal, call, 'memories');
    await tallied(query, item.library_uid, (tally) => removeItem(query, item, tally));
    return presentMemory(item);
  });
}
