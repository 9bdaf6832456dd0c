import type { CallToolResult } from '@modelcontextprotocol/server';
import type { CallNotes } from '@/lib/access/attribution/call-notes';
import { librariesMatching, type Principal } from '@/lib/access/rights/principal';
import type { ToolName } from '@/lib/access/rights/tools';
import { resolveCollection, resolveLibrary } from '@/lib/knowledge/libraries/resolve-names';
import { LIMITS } from '@/lib/platform/config/limits';
import { parseInput } from '@/lib/platform/schemas/parse-input';
import { describedTools } from './describe-tools';
import type { PlainSchema } from './plain-schema';
import { ignoredNote, readArguments, type Arguments } from './read-arguments';
import { TOOLS } from './tools';

/** Validates the arguments, and puts uids in place of the names of a library and a collection. */
async function readInput(principal: Principal, name: ToolName, sent: Arguments): Promise<unknown> {
  const { input, effect } = TOOLS[name];
  const args = readArguments(describedTools()[name].inputSchema as PlainSchema, sent);
  const parsed = parseInput(input, args) as { library_uid?: string; collection_uid?: string };
  // The names are taken as they were sent, since parsing puts them in lower case.
  if (parsed.library_uid)
    parsed.library_uid = (await resolveLibrary(principal, String(args.library_uid), !!effect)).toLowerCase();
  if (parsed.collection_uid) {
    const libraries = librariesMatching(principal, parsed.library_uid);
    parsed.collection_uid = await resolveCollection(principal, libraries, String(args.collection_uid));
  }
  return parsed;
}

/** A tool whose result has a note says there what it ignored, since a misnamed filter or change would pass unseen. */
function withIgnored(name: ToolName, sent: Arguments, result: unknown): unknown {
  const { inputSchema, outputSchema } = describedTools()[name];
  const ignored =
    (outputSchema as PlainSchema).properties?.note && ignoredNote(inputSchema as PlainSchema, sent);
  const { note } = result as { note?: string };
  return ignored ? { ...(result as object), note: note ? `${ignored} ${note}` : ignored } : result;
}

export async function runTool(
  principal: Principal,
  call: CallNotes,
  name: ToolName,
  sent: Arguments,
): Promise<CallToolResult> {
  const { output, run, shorten } = TOOLS[name];
  const notedBefore = call.items?.length ?? 0;
  const input = await readInput(principal, name, sent);
  let result = withIgnored(name, sent, output.parse(await run(principal, call, input)));
  let text = JSON.stringify(result);
  if (shorten && Buffer.byteLength(text) > LIMITS.mcpResultBytes) {
    result = shorten(result);
    text = JSON.stringify(result);
    // What was cut off was not retrieved.
    call.items = call.items?.filter(({ item_uid }, index) => index < notedBefore || text.includes(item_uid));
  }
  return { content: [{ type: 'text', text }], structuredContent: result as Record<string, unknown> };
}
