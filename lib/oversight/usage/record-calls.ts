import type { CallNotes } from '@/lib/access/attribution/call-notes';
import type { Principal } from '@/lib/access/rights/principal';
import { db } from '@/lib/platform/db/transaction';
import { logFailure } from '@/lib/platform/runtime/log';
import { metrics } from '@/lib/platform/runtime/metrics';
import { processWide } from '@/lib/platform/runtime/process-wide';

export const RETENTION_DAYS = 90;
const MAX_WAITING = 50_000;

interface Counted {
  credential_id: string;
  credential_kind: string;
  times: number;
}

const waiting = processWide('calls', () => ({
  flushed: Promise.resolve(),
  calls: new Map<string, Counted & { user_id: string; tool: string }>(),
  items: new Map<string, Counted & { item_uid: string; library_uid: string }>(),
}));

function tally<T extends Counted>(map: Map<string, T>, key: string, first: () => T): void {
  const counted = map.get(key);
  if (counted) counted.times++;
  else if (map.size < MAX_WAITING) map.set(key, first());
  else metrics().unrecorded.inc();
}

/** Calls count under the credential's root, and a team's under its owner. A person's own browsing is not recorded. */
export function noteCalls({ root, user, signedIn }: Principal, call: CallNotes, overMcp: boolean): void {
  if (signedIn && !overMcp) return;
  const { calls, items } = waiting();
  const key = root.kind + root.id;
  const counted = { credential_id: root.id, credential_kind: root.kind, times: 1 };
  for (const tool of call.tools ?? (overMcp ? [] : ['rest']))
    tally(calls, key + tool, () => ({ ...counted, user_id: user.id, tool }));
  for (const [item_uid, library_uid] of new Map(
    call.items?.map((item) => [item.item_uid, item.library_uid]),
  )) {
    tally(items, key + item_uid, () => ({ ...counted, item_uid, library_uid }));
  }
}

// Rows are written in one order, so that two instances cannot deadlock on them.
const ADD_CALLS = `
  INSERT INTO usage_count AS u (credential_id, credential_kind, user_id, day, tool, calls)
  SELECT credential_id, credential_kind, user_id, current_date, tool, times
  FROM json_to_recordset($1) AS s(credential_id uuid, credential_kind text, user_id uuid, tool text, times int) ORDER BY 1, 2, 5
  ON CONFLICT (credential_id, credential_kind, day, tool) DO UPDATE SET calls = u.calls + excluded.calls`;

const ADD_ITEMS = `
  INSERT INTO usage_item AS u (credential_id, credential_kind, item_uid, library_uid, times, last_at)
  SELECT s.*, now() FROM json_to_recordset($1) AS s(credential_id uuid, credential_kind text, item_uid uuid, library_uid uuid, times int) ORDER BY 1, 2, 3
  ON CONFLICT (credential_id, credential_kind, item_uid) DO UPDATE SET times = u.times + excluded.times, library_uid = excluded.library_uid, last_at = now()`;

async function writeCalls(): Promise<void> {
  for (const [text, map] of [
    [ADD_CALLS, waiting().calls],
    [ADD_ITEMS, waiting().items],
  ] as const) {
    const rows = [...map.values()];
    map.clear();
    if (rows.length > 0)
      await db()
        .$executeRawUnsafe(text, JSON.stringify(rows))
        .catch((error: unknown) => {
          metrics().unrecorded.inc(rows.length);
          logFailure('calls were not recorded', error);
        });
  }
}

/** It waits for a flush that is under way too, so that whoever reads the record next finds every call in it. */
export function flushCalls(): Promise<void> {
  return (waiting().flushed = waiting().flushed.then(writeCalls));
}
