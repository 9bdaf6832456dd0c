ALTER TABLE "token"
    ADD COLUMN "allowed_networks" TEXT[] DEFAULT ARRAY[]::TEXT[],
    ADD COLUMN "awaiting_libraries" UUID[] DEFAULT ARRAY[]::UUID[],
    ADD COLUMN "issuer_kind" TEXT,
    ADD COLUMN "issuer_id" UUID,
    ADD COLUMN "issuer_name" TEXT,
    ADD COLUMN "rotated_by" UUID[] DEFAULT ARRAY[]::UUID[],
    ADD COLUMN "client_shared" BOOLEAN NOT NULL DEFAULT false;

ALTER TABLE "team"
    ADD COLUMN "allowed_networks" TEXT[] DEFAULT ARRAY[]::TEXT[],
    ADD COLUMN "issuer_kind" TEXT,
    ADD COLUMN "issuer_id" UUID,
    ADD COLUMN "issuer_name" TEXT,
    ADD COLUMN "previous_issuer_id" UUID,
    ADD COLUMN "client_shared" BOOLEAN NOT NULL DEFAULT false;

ALTER TABLE "connection"
    ADD COLUMN "awaiting_libraries" UUID[] DEFAULT ARRAY[]::UUID[],
    ADD COLUMN "client_shared" BOOLEAN NOT NULL DEFAULT false;

ALTER TABLE "session" ADD COLUMN "client_shared" BOOLEAN NOT NULL DEFAULT false;

ALTER TABLE "audit_event" ADD COLUMN "reader_ids" UUID[] DEFAULT ARRAY[]::UUID[];

CREATE TABLE "child_token" (
    "id" UUID NOT NULL,
    "user_id" UUID NOT NULL,
    "name" TEXT NOT NULL,
    "hash" TEXT NOT NULL,
    "root_kind" TEXT NOT NULL,
    "root_id" UUID NOT NULL,
    "root_secret" TEXT,
    "root_kid" UUID,
    "path" UUID[],
    "scopes" TEXT[],
    "allowed_libraries" UUID[],
    "allowed_tools" TEXT[],
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "expires_at" TIMESTAMPTZ(3) NOT NULL,
    "revoked_at" TIMESTAMPTZ(3),
    "last_used_at" TIMESTAMPTZ(3),
    "client_name" TEXT,
    "client_version" TEXT,
    "client_shared" BOOLEAN NOT NULL DEFAULT false,
    "last_client_name" TEXT,

    CONSTRAINT "child_token_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "credential_address" (
    "credential_id" UUID NOT NULL,
    "credential_kind" TEXT NOT NULL,
    "address" TEXT NOT NULL,
    "last_at" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "credential_address_pkey" PRIMARY KEY ("credential_id","credential_kind","address")
);

CREATE UNIQUE INDEX "child_token_hash_key" ON "child_token"("hash");

CREATE INDEX "child_token_root_id_expires_at_idx" ON "child_token"("root_id", "expires_at");

CREATE INDEX "token_issuer_id_idx" ON "token"("issuer_id");

CREATE INDEX "token_rotated_by_idx" ON "token" USING GIN ("rotated_by");

CREATE INDEX "audit_event_reader_ids_idx" ON "audit_event" USING GIN ("reader_ids");

ALTER TABLE "child_token" ADD CONSTRAINT "child_token_user_id_fkey" FOREIGN KEY ("user_id") REFERENCES "app_user"("id") ON DELETE RESTRICT ON UPDATE CASCADE;


-- The audit trail says who issued each existing secret. A session that was made from a token stands for that token.
CREATE VIEW "issuance" AS
    SELECT e."seq", e."action", e."target_id"::uuid AS "target_id",
        CASE WHEN t."id" IS NULL THEN e."credential_kind" ELSE 'token' END AS "kind",
        coalesce(t."id", e."credential_id"::uuid) AS "id",
        coalesce(t."name", e."username") AS "name"
    FROM "audit_event" e
    LEFT JOIN "audit_event" sign_in ON e."credential_kind" = 'session' AND sign_in."target_id" = e."credential_id"
        AND sign_in."action" = 'session_create' AND sign_in."credential_kind" = 'token'
    LEFT JOIN "token" t ON t."id" = coalesce(sign_in."credential_id", e."credential_id")::uuid
    WHERE e."action" IN ('token_create', 'token_rotate', 'team_create', 'team_rotate', 'team_restore')
        AND e."outcome" IN ('created', 'rotated', 'upserted_missing', 'restored');

UPDATE "token" SET "issuer_kind" = i."kind", "issuer_id" = i."id", "issuer_name" = i."name"
    FROM "issuance" i WHERE i."action" = 'token_create' AND i."target_id" = "token"."id";

UPDATE "token" SET "rotated_by" = r."ids" FROM (
    SELECT "target_id", array_agg(DISTINCT "id") AS "ids" FROM (
        SELECT *, max("seq") FILTER (WHERE "kind" <> 'token') OVER (PARTITION BY "target_id") AS "by_a_person"
        FROM "issuance" WHERE "action" = 'token_rotate') rotation
    WHERE "seq" > coalesce("by_a_person", 0) AND "id" <> "target_id" GROUP BY "target_id") r
    WHERE r."target_id" = "token"."id";

UPDATE "team" SET "issuer_kind" = i."kind", "issuer_id" = i."id", "issuer_name" = i."name", "previous_issuer_id" = i."previous_id"
    FROM (SELECT DISTINCT ON ("target_id") *, lag("id") OVER (PARTITION BY "target_id" ORDER BY "seq") AS "previous_id"
        FROM "issuance" WHERE "action" LIKE 'team%' ORDER BY "target_id", "seq" DESC) i
    WHERE i."target_id" = "team"."id";

DROP VIEW "issuance";

UPDATE "audit_event" SET "reader_ids" = owners."ids"
    FROM (SELECT "library_uid"::text AS "uid", array_agg("user_id") AS "ids" FROM "membership" WHERE "role" = 'owner' GROUP BY 1) owners
    WHERE "target_id" = owners."uid" AND "action" ~ '^(library|member)_';

-- Documents that were already deleted left their names in their jobs, and their collections behind.
SELECT set_config('mnemosyne.libraries', coalesce(string_agg("uid"::text, ','), ''), true) FROM "library";

UPDATE "job" SET "request" = 'p{}', "content_key" = NULL
    WHERE "kind" = 'ingest' AND "status" = 'completed' AND NOT EXISTS (SELECT FROM "item" WHERE "uid" = "job"."item_uid");

DELETE FROM "collection" WHERE NOT EXISTS (SELECT FROM "item" WHERE "collection_uid" = "collection"."uid");

SELECT set_config('mnemosyne.libraries', '', true);
