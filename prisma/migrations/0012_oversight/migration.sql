ALTER TABLE "token" ADD COLUMN "previous_used_at" TIMESTAMPTZ(3);
ALTER TABLE "team" ADD CONSTRAINT "team_active_kid_fkey" FOREIGN KEY ("active_kid") REFERENCES "signing_key"("kid") ON DELETE RESTRICT ON UPDATE CASCADE;

CREATE TABLE "failed_request" (
    "request_id" UUID NOT NULL,
    "seq" BIGSERIAL NOT NULL,
    "at" TIMESTAMPTZ(3) NOT NULL,
    "reason" TEXT NOT NULL,
    "method" TEXT NOT NULL,
    "route" TEXT NOT NULL,
    "address" TEXT NOT NULL,
    "user_id" UUID,
    "credential_kind" TEXT,
    "credential_id" TEXT,
    "credential_name" TEXT,

    CONSTRAINT "failed_request_pkey" PRIMARY KEY ("request_id")
);
CREATE UNIQUE INDEX "failed_request_seq_key" ON "failed_request"("seq");

-- The orders and filters of the console's lists.
CREATE INDEX "token_by_name" ON "token" (lower("name"), "id");
CREATE INDEX "token_by_last_use" ON "token" ("last_used_at" NULLS FIRST, "id");
CREATE INDEX "token_by_expiry" ON "token" ("expires_at", "id");
CREATE INDEX "token_old_secret_used" ON "token" ("id") WHERE "previous_used_at" IS NOT NULL;
CREATE INDEX "team_by_name" ON "team" (lower("name"), "seq");
CREATE INDEX "app_user_disabled" ON "app_user" ("id") WHERE NOT "active";
CREATE INDEX "job_failed" ON "job" ("seq") WHERE "status" = 'failed';
