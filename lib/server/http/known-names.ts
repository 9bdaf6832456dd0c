import { z } from 'zod';
import { invalidField, Problem } from '@/lib/platform/errors/problem';
import { offerNearest } from '@/lib/platform/schemas/nearest-name';

// A mistyped name that was passed over would drop a filter or a safeguard without a word. Only our own API refuses one,
// since Daedalus, SCIM clients and MCP clients all send more than we read.

export const hasStrictNames = (pattern: string): boolean => pattern.startsWith('/api/v1/');

interface Declared {
  query?: z.ZodType;
  body?: z.ZodType;
}

const namesIn = (schema: z.ZodType | undefined): string[] =>
  schema instanceof z.ZodObject ? Object.keys(schema.shape) : [];

/** The nearest real name may belong in the other place, which is a common slip. */
function unknownName(name: string, place: string, declared: Declared): Problem {
  const [query, body] = [namesIn(declared.query), namesIn(declared.body)];
  const describe = (real: string): string =>
    `the ${query.includes(real) ? 'query parameter' : 'body field'} "${real}"`;
  return invalidField(
    name.slice(0, 100),
    `This is not a known ${place}. ${offerNearest(name, [...query, ...body], describe)}`,
  );
}

export function requireKnownQuery(sent: URLSearchParams, declared: Declared): void {
  for (const name of sent.keys()) {
    if (!namesIn(declared.query).includes(name)) throw unknownName(name, 'query parameter', declared);
    if (sent.getAll(name).length > 1) throw invalidField(name, 'Give this only once.');
  }
}

/** For a route that takes no body. The others have a schema that refuses what it does not name. */
export function requireNoFields(json: unknown, declared: Declared): void {
  if (json == null) return;
  if (typeof json !== 'object') throw invalidField('body', 'This route takes no body.');
  const [name] = Object.keys(json);
  if (name !== undefined) throw unknownName(name, 'field', declared);
}
