import { z } from 'zod';

export type JsonSchema = z.core.JSONSchema.JSONSchema;

/** Names no dialect, since older clients refuse one they do not know, and leaves results open, since they may gain fields. */
export function toJsonSchema(schema: z.ZodType, io: 'input' | 'output'): JsonSchema {
  const described = z.toJSONSchema(schema, {
    io,
    override({ jsonSchema }) {
      if (io === 'output' && jsonSchema.additionalProperties === false)
        delete jsonSchema.additionalProperties;
    },
  });
  delete described.$schema;
  return described;
}
