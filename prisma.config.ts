import { defineConfig } from 'prisma/config';

export default defineConfig({
  schema: 'prisma/schema.prisma',
  datasource: {
    url: process.env.DATABASE_URL ?? 'postgresql://unused',
    shadowDatabaseUrl: process.env.SHADOW_DATABASE_URL,
  },
});
