import { pruneOauthRecords } from '@/lib/accounts/oauth/record-store';
import { FORGET_UNUSED_MODELS } from '@/lib/index/entry/model';
import { FAILED_UPLOAD_DAYS } from '@/lib/knowledge/ingest/run-ingest';
import { pruneExposures } from '@/lib/oversight/usage/notices';
import { RETENTION_DAYS } from '@/lib/oversight/usage/record-calls';
import { db } from '@/lib/platform/db/transaction';
import { inEveryLibrary } from './every-library';

/** Deletes what has outlived its use. The audit trail is never pruned. */
export async function prune(): Promise<void> {
  const old = `now() - interval '${RETENTION_DAYS} days'`;
  await pruneOauthRecords();
  await pruneExposures();
  for (const statement of [
    `DELETE FROM usage_count WHERE day < ${old}`,
    `DELETE FROM usage_item WHERE last_at < ${old}`,
    `DELETE FROM credential_address WHERE last_at < ${old}`,
    // An hour's wait lets a late caller be told "expired" and not "unknown".
    `DELETE FROM child_token WHERE expires_at < now() - interval '1 hour'`,
    `DELETE FROM notice WHERE kind = 'token_changed' AND subject NOT IN (SELECT id::text FROM token WHERE revoked_at IS NULL)`,

    `DELETE FROM refusal WHERE at < ${old}`,
    `DELETE FROM failed_request WHERE at < ${old}`,
    `DELETE FROM session WHERE expires_at < ${old}`,
    `DELETE FROM invitation WHERE expires_at < ${old}`,
    // A challenge expires within minutes, and is refused for that from then on.
    `DELETE FROM used_challenge WHERE used_at < now() - interval '1 day'`,
    FORGET_UNUSED_MODELS,
  ]) {
    await db().$executeRawUnsafe(statement);
  }
  await inEveryLibrary(async (client) => {
    await client.query(
      `DELETE FROM upload_part p USING job WHERE job.id = p.job_id AND status = 'failed' AND updated_at < now() - interval '${FAILED_UPLOAD_DAYS} days'`,
    );
  });
}
