/** Every action that is audited, with the outcomes that it can have. Both are stored, and callers filter by them. */
const AUDIT_OUTCOMES = {
  child_create: ['created'],
  child_revoke: ['revoked'],
  connection_create: ['approved'],
  connection_revoke: ['revoked', 'signed_out', 'token_reused'],
  connection_update: ['updated'],
  item_delete: ['deleted'],
  item_replace: ['replaced'],
  library_create: ['created'],
  library_delete: ['deleted'],
  library_merge: ['merged'],
  library_update: ['updated'],
  member_accept: ['accepted'],
  member_grant: ['granted', 'changed'],
  member_remove: ['removed'],
  password_change: ['changed'],
  password_reset: ['changed'],
  session_create: ['created'],
  session_revoke: ['revoked'],
  session_revoke_others: ['revoked'],
  signing_key_retire: ['retired'],
  signing_key_rotate: ['created', 'rotated'],
  team_create: ['created', 'idempotent_hit', 'owner_conflict'],
  team_delete: ['deleted'],
  team_jwt_end: ['ended'],
  team_restore: ['restored'],
  team_rotate: ['rotated', 'upserted_missing', 'owner_conflict'],
  team_update: ['updated'],
  team_workspaces: ['replaced'],
  token_create: ['created'],
  token_revoke: ['revoked'],
  token_rotate: ['rotated'],
  token_update: ['updated'],
  user_create: ['created'],
  user_end_access: ['ended'],
  user_update: ['updated', 'enabled', 'disabled'],
} as const;

export type AuditAction = keyof typeof AUDIT_OUTCOMES;
export type AuditOutcome<Action extends AuditAction = AuditAction> = (typeof AUDIT_OUTCOMES)[Action][number];

export const AUDIT_ACTIONS = Object.keys(AUDIT_OUTCOMES) as AuditAction[];

/** The outcomes after which a credential may have rights that it did not have before. */
export const GRANTING_OUTCOMES: AuditOutcome[] = [
  'created',
  'approved',
  'upserted_missing',
  'updated',
  'replaced',
  'restored',
];
