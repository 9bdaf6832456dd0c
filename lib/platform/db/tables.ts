import type { ClientBase } from 'pg';

/**
 * Our tables, each after those that it refers to, which is the order that a backup needs. The catalogue cannot say
 * which are ours, since the schema may hold another program's too. A test compares the list with the migrations' result.
 */
const TABLES = `
  fact setup_link app_user token token_secret session sign_in_throttle signing_key team library membership
  collection item chunk posting job upload_part queued_job audit_event connection oauth_record sso_identity item_alias
  usage_count usage_item refusal child_token credential_address segment segment_page deleted_chunk
  embedding_model embedding_due chunk_vector sign_block user_group group_member group_grant invitation
  totp recovery_code passkey used_challenge scim_user failed_request notice pending_audit`
  .trim()
  .split(/\s+/);

/** By the migration that dropped them. `backup` migrates nothing, so it meets them in a database that is about to be upgraded. */
const DROPPED: Record<string, string[]> = { '0014_drop_postings': ['posting'] };

/** Those of our tables that a database with these migrations has. */
export async function ourTables(client: ClientBase, migrations: string[]): Promise<string[]> {
  const dropped = migrations.flatMap((name) => DROPPED[name] ?? []);
  const { rows } = await client.query<{ name: string }>(
    'SELECT tablename AS name FROM pg_tables WHERE schemaname = current_schema()',
  );
  return TABLES.filter((table) => !dropped.includes(table) && rows.some(({ name }) => name === table));
}
