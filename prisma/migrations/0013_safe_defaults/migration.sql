ALTER TABLE "app_user" ADD COLUMN "disabled_by" TEXT[] DEFAULT ARRAY[]::TEXT[], ADD COLUMN "provider_seen_at" TIMESTAMPTZ(3);
ALTER TABLE "sso_identity" ADD COLUMN "invited" BOOLEAN NOT NULL DEFAULT false;
ALTER TABLE "team" ADD COLUMN "seen_by" UUID, ADD COLUMN "previous_seen_by" UUID, ADD COLUMN "rotate_by" TIMESTAMPTZ(3);
ALTER TABLE "user_group" ADD COLUMN "made_by_scim" BOOLEAN NOT NULL DEFAULT false;
CREATE INDEX "oauth_record_connection_id_idx" ON "oauth_record"("connection_id");

CREATE TABLE "notice" (
    "id" UUID NOT NULL DEFAULT gen_random_uuid(),
    "kind" TEXT NOT NULL,
    "subject" TEXT NOT NULL,
    "user_id" UUID,
    "details" JSONB NOT NULL,
    "at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "notice_pkey" PRIMARY KEY ("id")
);
CREATE UNIQUE INDEX "notice_kind_subject_key" ON "notice"("kind", "subject");

CREATE TABLE "pending_audit" (
    "seq" SERIAL NOT NULL,
    "entry" JSONB NOT NULL,

    CONSTRAINT "pending_audit_pkey" PRIMARY KEY ("seq")
);

-- A token that lists libraries or tools loses either `manage` or, if it looks after teams, its lists.
-- A session that was made from a token stands for that token.
WITH looks_after_teams AS MATERIALIZED (
    SELECT DISTINCT coalesce(sign_in."credential_id", e."credential_id") AS "id" FROM "audit_event" e
    LEFT JOIN "audit_event" sign_in ON e."credential_kind" = 'session' AND sign_in."target_id" = e."credential_id"
        AND sign_in."action" = 'session_create' AND sign_in."credential_kind" = 'token'
    WHERE (e."action" IN ('team_create', 'team_rotate', 'team_restore') AND e."outcome" IN ('created', 'rotated', 'upserted_missing', 'restored'))
        OR (e."action" = 'team_workspaces' AND e."details" LIKE '%"attached":["%')
), limited AS MATERIALIZED (
    SELECT "id", "id"::text IN (SELECT "id" FROM looks_after_teams WHERE "id" IS NOT NULL) AS "manages" FROM "token"
    WHERE "revoked_at" IS NULL AND 'manage' = ANY ("scopes") AND cardinality("allowed_libraries") + cardinality("allowed_tools") > 0
), changed AS (
    UPDATE "token" t SET
        "scopes" = CASE WHEN "manages" THEN "scopes" ELSE array_replace("scopes", 'manage', 'ingest') END,
        "all_libraries" = "all_libraries" AND NOT "manages",
        "allowed_libraries" = CASE WHEN "manages" THEN '{}' ELSE "allowed_libraries" END,
        "awaiting_libraries" = CASE WHEN "manages" THEN '{}' ELSE "awaiting_libraries" END,
        "allowed_tools" = CASE WHEN "manages" THEN '{}' ELSE "allowed_tools" END
    FROM limited WHERE limited."id" = t."id" RETURNING t.*, "manages"
), noticed AS (
    INSERT INTO "notice" ("kind", "subject", "user_id", "details")
    SELECT 'token_changed', "id"::text, "user_id", jsonb_build_object('keptManage', "manages") FROM changed
)
INSERT INTO "pending_audit" ("entry")
SELECT jsonb_build_object('action', 'token_update', 'outcome', 'upgraded', 'targetId', "id", 'ownerId', "user_id", 'details',
    jsonb_build_object('name', "name", 'scopes', "scopes", 'all_libraries', "all_libraries", 'allowed_libraries', "allowed_libraries", 'allowed_tools', "allowed_tools"))
FROM changed ORDER BY "id";

ALTER TABLE "token" ADD CONSTRAINT "token_manage_has_no_lists"
    CHECK ("revoked_at" IS NOT NULL OR 'manage' <> ALL ("scopes") OR cardinality("allowed_libraries") + cardinality("allowed_tools") = 0);

-- The audit trail says who was shown each team's last two JWTs.
UPDATE "team" SET "seen_by" = i."seen_by", "previous_seen_by" = i."previous_seen_by" FROM (
    SELECT DISTINCT ON ("target_id") "target_id", nullif("user_id", "owner_id") AS "seen_by",
        lag(nullif("user_id", "owner_id")) OVER (PARTITION BY "target_id" ORDER BY "seq") AS "previous_seen_by"
    FROM "audit_event"
    WHERE "action" IN ('team_create', 'team_rotate', 'team_restore') AND "outcome" IN ('created', 'rotated', 'upserted_missing', 'restored')
    ORDER BY "target_id", "seq" DESC) i
    WHERE i."target_id" = "team"."id"::text;
UPDATE "team" SET "rotate_by" = now() + interval '168 hours'
    WHERE "active_jti" IS NOT NULL AND "seen_by" <> "owner_id" AND "seen_by" IN (SELECT "id" FROM "app_user" WHERE NOT "active" OR "role" <> 'admin');

-- Someone whom an admin enabled after SCIM had deleted them keeps their account, outside SCIM.
DELETE FROM "scim_user" WHERE "deleted" AND "user_id" IN (SELECT "id" FROM "app_user" WHERE "active");
UPDATE "app_user" u SET "disabled_by" = coalesce((
    SELECT array_remove(ARRAY[
        CASE WHEN NOT s."suspended" THEN 'admin' END,
        CASE WHEN s."suspended" OR s."attributes" -> 'active' = 'false' THEN 'scim' END,
        CASE WHEN s."deleted" THEN 'deleted' END], NULL)
    FROM "scim_user" s WHERE s."user_id" = u."id"), '{admin}')
    WHERE NOT "active";
ALTER TABLE "scim_user" DROP COLUMN "suspended";

UPDATE "app_user" SET "provider_seen_at" = now() WHERE "id" IN (SELECT "user_id" FROM "sso_identity");

UPDATE "user_group" SET "made_by_scim" = true
    WHERE "id"::text IN (SELECT "target_id" FROM "audit_event" WHERE "action" = 'group_create' AND "credential_kind" = 'scim');

-- Reset links that could no longer be made: by a token, or for an account with no password.
DELETE FROM "invitation" i USING "app_user" u WHERE u."id" = i."user_id" AND (i."issuer_token_id" IS NOT NULL OR u."password_hash" IS NULL);
