CREATE TABLE "segment" (
    "id" UUID NOT NULL,
    "library_uid" UUID NOT NULL,
    "version" SMALLINT NOT NULL,
    "languages" TEXT[],
    "chunk_count" INTEGER NOT NULL,
    "page_bytes" INTEGER NOT NULL,
    "chunk_ids" BIGINT[],
    "lengths" SMALLINT[],
    "boosts" SMALLINT[],
    "updated_ms" BIGINT[],

    CONSTRAINT "segment_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "segment_page" (
    "segment_id" UUID NOT NULL,
    "last_term" BIGINT NOT NULL,
    "library_uid" UUID NOT NULL,
    "bytes" BYTEA NOT NULL,

    CONSTRAINT "segment_page_pkey" PRIMARY KEY ("segment_id","last_term")
);

CREATE TABLE "deleted_chunk" (
    "library_uid" UUID NOT NULL,
    "chunk_id" BIGINT NOT NULL,
    "deleted_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "deleted_chunk_pkey" PRIMARY KEY ("library_uid","chunk_id")
);

ALTER TABLE "library" ADD COLUMN "index_due_at" TIMESTAMPTZ(3);

CREATE INDEX "segment_library_uid_idx" ON "segment"("library_uid");

CREATE INDEX "library_index_due_idx" ON "library"("index_due_at") WHERE "index_due_at" IS NOT NULL;

ALTER TABLE "segment" ADD CONSTRAINT "segment_library_uid_fkey" FOREIGN KEY ("library_uid") REFERENCES "library"("uid") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "segment_page" ADD CONSTRAINT "segment_page_segment_id_fkey" FOREIGN KEY ("segment_id") REFERENCES "segment"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "deleted_chunk" ADD CONSTRAINT "deleted_chunk_library_uid_fkey" FOREIGN KEY ("library_uid") REFERENCES "library"("uid") ON DELETE CASCADE ON UPDATE CASCADE;

-- Pages are packed already, so compressing them would only take time.
ALTER TABLE "segment_page" ALTER COLUMN "bytes" SET STORAGE EXTERNAL;
-- Every search reads these two, and every merge leaves dead rows in them.
ALTER TABLE "segment" SET (autovacuum_vacuum_scale_factor = 0.02);
ALTER TABLE "deleted_chunk" SET (autovacuum_vacuum_scale_factor = 0.02);

-- What is already stored becomes segments of version 1. These have no pages: their postings stay in "posting" until
-- they are rebuilt, so no text is read here.
SELECT set_config('mnemosyne.libraries', coalesce(string_agg("uid"::text, ','), ''), true) FROM "library";

INSERT INTO "segment"
SELECT gen_random_uuid(), "library_uid", 1, '{first}', count(*), 0, array_agg("id" ORDER BY "id"),
    array_agg("length" ORDER BY "id"), array_agg("boost" ORDER BY "id"), array_agg("updated_ms" ORDER BY "id")
FROM (
    SELECT c."id", c."library_uid", c."length", c."boost", (extract(epoch FROM i."updated_at") * 1000)::bigint AS "updated_ms",
        (row_number() OVER (PARTITION BY c."library_uid" ORDER BY c."id") - 1) / 2000 AS "part"
    FROM "chunk" c JOIN "item" i ON i."uid" = c."item_uid") chunks
GROUP BY "library_uid", "part";

SELECT set_config('mnemosyne.libraries', '', true);

ALTER TABLE "chunk" DROP COLUMN "length", DROP COLUMN "boost";
ALTER TABLE "library" DROP COLUMN "term_count";

DO $$
DECLARE name text;
BEGIN
    FOREACH name IN ARRAY ARRAY['segment', 'segment_page', 'deleted_chunk'] LOOP
        EXECUTE format('ALTER TABLE %I ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY', name);
        EXECUTE format($policy$CREATE POLICY "resolved_libraries" ON %I USING ("library_uid" IN (
            SELECT unnest(string_to_array(current_setting('mnemosyne.libraries', true), ',')::uuid[])))$policy$, name);
    END LOOP;
END $$;
