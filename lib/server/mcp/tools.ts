import { z } from 'zod';
import type { CallNotes } from '@/lib/access/attribution/call-notes';
import type { Principal } from '@/lib/access/rights/principal';
import type { ToolName } from '@/lib/access/rights/tools';
import { describeIdentity, identitySchema } from '@/lib/accounts/sessions/identity';
import { modelKeeper, modelStatusSchema } from '@/lib/index/entry/model';
import { fetchedSchema, fetchText } from '@/lib/knowledge/items/fetch-text';
import { getChunk, itemOfHit } from '@/lib/knowledge/items/get-chunk';
import {
  chunkSchema,
  collectionSchema,
  itemSchema,
  listCollectionsInput,
  listItemsInput,
} from '@/lib/knowledge/items/item-schemas';
import { listCollections } from '@/lib/knowledge/items/list-collections';
import { listItems } from '@/lib/knowledge/items/list-items';
import { librarySummarySchema } from '@/lib/knowledge/libraries/library-schemas';
import { listResolvedLibraries } from '@/lib/knowledge/libraries/list-libraries';
import { createMemory, forgetMemory, updateMemory } from '@/lib/knowledge/memories/memories';
import {
  createMemoryInput,
  memorySchema,
  optionalField,
  updateMemoryInput,
} from '@/lib/knowledge/memories/memory-schemas';
import { search } from '@/lib/knowledge/search/search';
import { searchInput, searchResultSchema } from '@/lib/knowledge/search/search-schemas';
import { checkHealth, healthSchema } from '@/lib/oversight/maintenance/health';
import { reference } from '@/lib/platform/schemas/fields';
import { pageQuery } from '@/lib/platform/schemas/paging';
import { shortenPage, shortenSearch } from './result-budget';

export interface ToolDefinition<Input = unknown, Output = unknown> {
  title: string;
  /** Written for a model, which has nothing else to go by. */
  description: string;
  input: z.ZodType<Input>;
  output: z.ZodType<Output>;
  effect?: 'adds' | 'destroys';
  run(principal: Principal, call: CallNotes, input: Input): Promise<Output>;
  /** Ends a result that is over the size budget, and says how to go on. */
  shorten?(result: NoInfer<Output>): NoInfer<Output>;
}

const tool = <Input, Output>(definition: ToolDefinition<Input, Output>): ToolDefinition =>
  definition as ToolDefinition;
const noInput = z.object({});
const memoryId = reference.describe("The memory's id, or the id or item_uid of its search result.");
const nextCursor = z
  .string()
  .nullable()
  .describe('Pass this as `cursor` for the next page. Null on the last.');

const inLibrary = {
  library_uid: reference.nullish().describe('Only this library, by its uid, name or workspace id.'),
};
const inCollection = {
  collection_uid: reference.nullish().describe('Only this collection, by its uid or name.'),
};

export const TOOLS: Record<ToolName, ToolDefinition> = {
  search: tool({
    title: 'Search',
    description:
      'Search the documents and memories that you can read, best match first. It matches by meaning and by keywords together, so ask a whole question in your own words. An identifier by itself, such as an error code, finds only that one. Put a phrase in double quotes to match it as written. Filters narrow by kind, tags, folder and date. Read the note, if the answer has one: it says when only keywords were used, and you should then try synonyms. Each result has a short preview: call fetch with its id to read the document, or get_chunk with its chunk_uid to read only that passage. Cite a result by its title and url, and its file, heading, page, slide or sheet.',
    input: searchInput.extend({ ...inLibrary, ...inCollection }),
    output: searchResultSchema,
    run: search,
    shorten: shortenSearch,
  }),
  fetch: tool({
    title: 'Read a document',
    description:
      'Read a document or memory in full. Of a long one you get the part around the search result, or its start: to read on or back, fetch the next_id or previous_id in the metadata.',
    input: z.object({
      id: reference.describe("A search result's id, an item's uid, or a next_id or previous_id."),
    }),
    output: fetchedSchema,
    run: (principal, call, { id }) => fetchText(principal, call, id),
  }),
  get_chunk: tool({
    title: 'Read a chunk',
    description:
      'Read the full text of one search result. To read on or back in the same document, call it again with next_chunk_uid or previous_chunk_uid.',
    input: z.object({ chunk_uid: reference.describe('From a search result or a neighbouring chunk.') }),
    output: chunkSchema,
    run: (principal, call, { chunk_uid }) => getChunk(principal, call, chunk_uid),
  }),
  list_libraries: tool({
    title: 'List libraries',
    description:
      'List every library that you can search, with what it is for and how much it holds. An empty list means that this credential has been given none.',
    input: pageQuery.pick({ cursor: true }),
    output: z.object({
      libraries: z.array(librarySummarySchema),
      next_cursor: z.string().optional().describe('Given only when more follow. Pass it as `cursor`.'),
    }),
    run: async (principal, _call, { cursor }) => ({
      libraries: await listResolvedLibraries(principal, cursor),
    }),
    shorten: shortenPage('libraries'),
  }),
  list_collections: tool({
    title: 'List collections',
    description:
      "List the named groups of items inside your libraries. A collection's uid or name narrows search and list_items.",
    input: listCollectionsInput.extend(inLibrary),
    output: z.object({ collections: z.array(collectionSchema), next_cursor: nextCursor }),
    run: (principal, _call, input) =>
      listCollections(principal, input).then(({ data, next_cursor }) => ({ collections: data, next_cursor })),
    shorten: shortenPage('collections'),
  }),
  list_items: tool({
    title: 'List items',
    description:
      'List documents and memories by title, newest first. Use it to see what a library holds; use search to find what an item says. A page may hold fewer than the limit, so go by next_cursor.',
    input: listItemsInput.extend({ ...inLibrary, ...inCollection }),
    output: z.object({ items: z.array(itemSchema), next_cursor: nextCursor }),
    run: (principal, call, input) =>
      listItems(principal, call, input).then(({ data, next_cursor }) => ({ items: data, next_cursor })),
    shorten: shortenPage('items'),
  }),
  get_health: tool({
    title: 'Check health',
    description:
      'Check the server. "degraded" means that search works but new documents are slow to appear. search_by_meaning says whether that works now, and if not, why.',
    input: noInput,
    output: healthSchema.extend({ search_by_meaning: modelStatusSchema }),
    run: async () => ({ ...(await checkHealth()), search_by_meaning: modelKeeper().status }),
  }),
  get_session_identity: tool({
    title: 'Who am I',
    description:
      'Find out which user you act for, your scopes and libraries, and how your writes would be attributed. Check this before writing.',
    input: noInput,
    output: identitySchema,
    run: async (principal, call) => describeIdentity(principal, call),
  }),
  remember: tool({
    title: 'Remember',
    description:
      'Save a short note that you or other agents should find later. It is searchable at once. Search first, and use update_memory if the fact is already there. Never store a secret.',
    input: createMemoryInput.extend({
      library_uid: reference
        .nullish()
        .describe(
          'Its uid, name or workspace id. It may be left out when you can write to exactly one library that is not shared with everyone.',
        ),
    }),
    output: memorySchema,
    effect: 'adds',
    run: createMemory,
  }),
  update_memory: tool({
    title: 'Update a memory',
    description:
      'Correct a memory. The fields that you give replace the stored ones, and the rest stay. An empty value changes nothing: to empty a field, name it in clear.',
    input: updateMemoryInput.extend({
      id: memoryId,
      clear: z.array(optionalField).nullish().describe('The fields to empty.'),
    }),
    output: memorySchema.extend({ note: z.string().optional() }),
    effect: 'destroys',
    run: async (principal, call, { id, clear, ...changes }) =>
      updateMemory(principal, call, await itemOfHit(principal, id), changes, clear ?? []),
  }),
  forget: tool({
    title: 'Forget a memory',
    description: 'Delete a memory for good, and get back what it said. Documents cannot be deleted this way.',
    input: z.object({ id: memoryId }),
    output: memorySchema,
    effect: 'destroys',
    run: async (principal, call, { id }) => forgetMemory(principal, call, await itemOfHit(principal, id)),
  }),
};
