import type { Principal } from '@/lib/access/rights/principal';
import { sqlOf, type RunSql, type Transaction } from '@/lib/platform/db/transaction';
import type { AuditAction, AuditOutcome } from './actions';
import { chainHash, GENESIS_HASH } from './chain';

export interface Actor {
  requestId: string;
  user: Pick<Principal['user'], 'id' | 'username'>;
  credential: { kind: string; id: string | null };
}

export interface AuditEntry<Action extends AuditAction> {
  action: Action;
  outcome: AuditOutcome<Action>;
  targetId: string;
  /** The user whose thing was changed. */
  ownerId: string | null;
  /** The owners of the library that was changed, whose trails show the row too. */
  readerIds?: string[];
  /** Ids and names only: never a secret, and never content. */
  details?: Record<string, unknown>;
}

export type AnyAuditEntry = { [Action in AuditAction]: AuditEntry<Action> }[AuditAction];

type Subject = Omit<AuditEntry<AuditAction>, 'action' | 'outcome'>;

/** For a row's details. Without the old name, nothing would link the rows before a renaming to those after it. */
export const formerName = (before: { name: string }, after: { name: string }): { was?: string } =>
  before.name === after.name ? {} : { was: before.name };

/** The rest of an entry about a change to something that a user owns, such as a token. */
export const about = (thing: { id: string; name: string; userId: string }, details = {}): Subject => ({
  targetId: thing.id,
  ownerId: thing.userId,
  details: { name: thing.name, ...details },
});

export const aboutUser = ({ id, username }: Actor['user'], details = {}): Subject =>
  about({ id, name: username, userId: id }, details);

const APPEND = `
  INSERT INTO audit_event (seq, at, action, outcome, user_id, username, credential_kind, credential_id, request_id, target_id, owner_id, reader_ids, details, hash)
  SELECT * FROM json_to_recordset($1::json) AS e(seq bigint, at timestamptz, action text, outcome text, "userId" uuid, username text,
    "credentialKind" text, "credentialId" text, "requestId" text, "targetId" text, "ownerId" uuid, "readerIds" uuid[], details text, hash text)`;

/** Call this last in the change's transaction: it holds the lock that orders the chain until the commit. */
export async function appendAudit(run: RunSql, changes: [Actor, AuditEntry<AuditAction>][]): Promise<void> {
  if (changes.length === 0) return;
  await run(`SELECT true FROM pg_advisory_xact_lock(hashtextextended('audit', 0))`);
  const [head] = await run<{ seq: string | bigint; hash: string }>(
    'SELECT seq, hash FROM audit_event ORDER BY seq DESC LIMIT 1',
  );
  let [seq, hash] = [BigInt(head?.seq ?? 0), head?.hash ?? GENESIS_HASH];
  const rows = [];
  for (const [{ user, credential, requestId }, { details = {}, readerIds = [], ...entry }] of changes) {
    const event = {
      ...entry,
      seq: ++seq,
      at: new Date(),
      userId: user.id,
      username: user.username,
      credentialKind: credential.kind,
      credentialId: credential.id,
      requestId,
      details: JSON.stringify(details),
    };
    hash = chainHash(hash, event);
    rows.push({ ...event, seq: String(seq), readerIds, hash });
  }
  await run(APPEND, [JSON.stringify(rows)]);
}

/** As `appendAudit`, for one change in a Prisma transaction. */
export function recordAudit<Action extends AuditAction>(
  tx: Transaction,
  actor: Actor,
  entry: AuditEntry<Action>,
): Promise<void> {
  return appendAudit(sqlOf(tx), [[actor, entry]]);
}

/** As `appendAudit`, for several changes by one actor in a Prisma transaction. */
export function recordAudits(tx: Transaction, actor: Actor, entries: AnyAuditEntry[]): Promise<void> {
  return appendAudit(
    sqlOf(tx),
    entries.map((entry) => [actor, entry]),
  );
}
