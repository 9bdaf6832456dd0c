-- Segments of version 1 kept their postings here. The server rebuilds those segments from the stored text as it starts.
DROP TABLE "posting";
DROP FUNCTION "delete_postings" CASCADE;
