import { z } from 'zod';
import { libraryList, scopeList, toolList } from '@/lib/accounts/tokens/token-schemas';
import { LIMITS } from '@/lib/platform/config/limits';
import { label, timestamp } from '@/lib/platform/schemas/fields';

export const createChildInput = z.strictObject({
  name: label(LIMITS.tokenNameChars),
  scopes: scopeList.nullish().describe('`read` unless `write` is asked for.'),
  allowed_libraries: libraryList.nullish().describe("The parent's, unless given."),
  allowed_tools: toolList.nullish().describe("The parent's, unless given."),
  expires_in_seconds: z
    .int()
    .min(1)
    .max(LIMITS.childSeconds, 'A child token lasts at most a day (86400 seconds).')
    .nullish()
    .describe('An hour unless given, and never longer than the parent has left.'),
});

export const newChildSchema = z.object({
  id: z.string(),
  token: z.string().describe('The secret. It is shown this once.'),
  expires_at: timestamp,
});

export const childListSchema = z.object({
  data: z
    .array(
      z.object({
        id: z.string(),
        parent_id: z.string().nullable().describe('The child that made it. Null if the root did.'),
        name: z.string(),
        scopes: z.array(z.string()),
        allowed_libraries: z.array(z.string()),
        allowed_tools: z.array(z.string()),
        created_at: timestamp,
        expires_at: timestamp,
        last_used_at: timestamp.nullable(),
        client_name: z.string().nullable(),
      }),
    )
    .describe('Every live child, each after the one that made it.'),
  next_cursor: z.null(),
});
export type ChildList = z.infer<typeof childListSchema>;
