import type { z } from 'zod';
import { Problem } from '@/lib/platform/errors/problem';
import { offerNearest } from './nearest-name';

const MAX_REPORTED_ISSUES = 20;
const MAX_NAME_CHARS = 100;

/** Unknown fields come as one issue, whose message has a line for each. */
function wording(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code === 'unrecognized_keys') {
    const names = Object.keys((issue.inst as z.ZodObject).shape);
    return issue.keys
      .slice(0, MAX_REPORTED_ISSUES)
      .map((key) => `This is not a known field. ${offerNearest(key, names)}`)
      .join('\n');
  }
  return issue.code === 'invalid_type' && issue.input === undefined ? 'This is required.' : undefined;
}

/** An entry of a plain list is counted from one, as people count. Anything deeper is given as its path. */
function placeOf(path: string[]): string {
  const place = path.join('.').slice(0, MAX_NAME_CHARS);
  if (/^\d+$/.test(place)) return `Entry ${Number(place) + 1}: `;
  return place && `At ${place}: `;
}

function complaints(issue: z.core.$ZodIssue): [field: string, message: string][] {
  if (issue.code === 'unrecognized_keys') {
    return issue.message
      .split('\n')
      .map((message, index) => [
        [...issue.path, issue.keys[index]].join('.').slice(0, MAX_NAME_CHARS),
        message,
      ]);
  }
  const [field = 'body', ...inner] = issue.path.map(String);
  return [[field, placeOf(inner) + issue.message]];
}

/** Gives the parsed value, or throws a problem that names each field at fault. */
export function parseInput<T>(schema: z.ZodType<T>, input: unknown): T {
  const result = schema.safeParse(input, { error: wording });
  if (result.success) return result.data;
  const found = result.error.issues
    .slice(0, MAX_REPORTED_ISSUES)
    .flatMap(complaints)
    .slice(0, MAX_REPORTED_ISSUES);
  const errors = new Map<string, string[]>();
  for (const [field, message] of found) errors.set(field, [...(errors.get(field) ?? []), message]);
  const detail = found.map(([field, message]) => `${field}: ${message}`).join(' ');
  throw new Problem('INVALID_REQUEST', detail, { errors: Object.fromEntries(errors) });
}
