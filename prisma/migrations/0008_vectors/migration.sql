CREATE TABLE "embedding_model" (
    "id" SERIAL NOT NULL,
    "name" TEXT NOT NULL,
    "probe" DOUBLE PRECISION[],
    "centre" DOUBLE PRECISION[],
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "used_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "embedding_model_pkey" PRIMARY KEY ("id")
);

CREATE TABLE "embedding_due" (
    "library_uid" UUID NOT NULL,
    "model_id" INTEGER NOT NULL,
    "due_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "embedding_due_pkey" PRIMARY KEY ("library_uid","model_id")
);

CREATE TABLE "chunk_vector" (
    "chunk_id" BIGINT NOT NULL,
    "model_id" INTEGER NOT NULL,
    "library_uid" UUID NOT NULL,
    "bytes" BYTEA NOT NULL,

    CONSTRAINT "chunk_vector_pkey" PRIMARY KEY ("chunk_id","model_id")
);

CREATE TABLE "sign_block" (
    "segment_id" UUID NOT NULL,
    "model_id" INTEGER NOT NULL,
    "block" SMALLINT NOT NULL,
    "library_uid" UUID NOT NULL,
    "stamp" UUID NOT NULL,
    "chunk_count" INTEGER NOT NULL,
    "bytes" BYTEA NOT NULL,

    CONSTRAINT "sign_block_pkey" PRIMARY KEY ("segment_id","model_id","block")
);

CREATE INDEX "sign_block_library_uid_idx" ON "sign_block"("library_uid");

ALTER TABLE "embedding_due" ADD CONSTRAINT "embedding_due_library_uid_fkey" FOREIGN KEY ("library_uid") REFERENCES "library"("uid") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "embedding_due" ADD CONSTRAINT "embedding_due_model_id_fkey" FOREIGN KEY ("model_id") REFERENCES "embedding_model"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "chunk_vector" ADD CONSTRAINT "chunk_vector_chunk_id_fkey" FOREIGN KEY ("chunk_id") REFERENCES "chunk"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "chunk_vector" ADD CONSTRAINT "chunk_vector_model_id_fkey" FOREIGN KEY ("model_id") REFERENCES "embedding_model"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "sign_block" ADD CONSTRAINT "sign_block_segment_id_fkey" FOREIGN KEY ("segment_id") REFERENCES "segment"("id") ON DELETE CASCADE ON UPDATE CASCADE;

ALTER TABLE "sign_block" ADD CONSTRAINT "sign_block_model_id_fkey" FOREIGN KEY ("model_id") REFERENCES "embedding_model"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- Vectors do not compress. A search reads hundreds of chunks' vectors, so those stay in their rows.
ALTER TABLE "chunk_vector" ALTER COLUMN "bytes" SET STORAGE EXTERNAL, SET (toast_tuple_target = 8160);
ALTER TABLE "sign_block" ALTER COLUMN "bytes" SET STORAGE EXTERNAL, SET (autovacuum_vacuum_scale_factor = 0.02);

DO $$
DECLARE name text;
BEGIN
    FOREACH name IN ARRAY ARRAY['chunk_vector', 'sign_block'] LOOP
        EXECUTE format('ALTER TABLE %I ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY', name);
        EXECUTE format($policy$CREATE POLICY "resolved_libraries" ON %I USING ("library_uid" IN (
            SELECT unnest(string_to_array(current_setting('mnemosyne.libraries', true), ',')::uuid[])))$policy$, name);
    END LOOP;
END $$;
