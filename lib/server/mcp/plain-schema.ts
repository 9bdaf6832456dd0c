import type { z } from 'zod';
import { toJsonSchema, type JsonSchema } from '@/lib/platform/schemas/json-schema';

/** The part of JSON Schema that the providers of models, and the grammars of local ones, all take. */
export interface PlainSchema {
  type?: string;
  description?: string;
  enum?: unknown[];
  minimum?: number;
  maximum?: number;
  items?: PlainSchema;
  properties?: Record<string, PlainSchema>;
  required?: string[];
}

function withoutNull(schema: JsonSchema): JsonSchema {
  const choices = schema.anyOf ?? [schema.type].flat().map((type): JsonSchema => ({ type }));
  const [only, another] = choices.filter(({ type }) => type !== 'null');
  if (another) throw new Error('A tool cannot have a field of several types.');
  return { ...schema, ...only };
}

// Zod gives every integer these bounds.
const stated = (bound: number | undefined): number | undefined =>
  Math.abs(bound ?? 0) === Number.MAX_SAFE_INTEGER ? undefined : bound;

function plain(full: JsonSchema, io: 'input' | 'output'): PlainSchema {
  const schema = withoutNull(full);
  const { description, items, properties, required } = schema;
  const type = schema.type as string | undefined;
  const shape = {
    minimum: stated(schema.minimum),
    maximum: stated(schema.maximum),
    items: items ? plain(items as JsonSchema, io) : undefined,
    properties:
      properties &&
      Object.fromEntries(
        Object.entries(properties).map(([name, property]) => [name, plain(property as JsonSchema, io)]),
      ),
    required,
  };
  // Clients check a result against its schema, so a field that may be null can state its type only in words.
  if (io === 'output' && (full.anyOf || Array.isArray(full.type))) {
    const values = schema.enum?.join(', ') ?? type;
    return { description: [description, `Type: ${values} or null.`].filter(Boolean).join(' '), ...shape };
  }
  return { type, description, enum: schema.enum, ...shape };
}

/** What a tool advertises. The server still holds arguments to all of `schema`, and still takes null where it does. */
export function plainSchema(schema: z.ZodType, io: 'input' | 'output'): PlainSchema {
  return plain(toJsonSchema(schema, io), io);
}
