import { z } from 'zod';

const UUID = /^[0-9a-f]{8}-[0-9a-f]{4}-[0-9a-f]{4}-[0-9a-f]{4}-[0-9a-f]{12}$/i;

export function isUuid(value: string): boolean {
  return UUID.test(value);
}

/** PostgreSQL refuses NUL, and half a surrogate pair would be stored as something else. */
export function isStorable(value: string): boolean {
  return !value.includes('\0') && value.isWellFormed();
}

function fitsChars(value: string, maxChars: number): boolean {
  return value.length <= maxChars || (value.length <= 2 * maxChars && [...value].length <= maxChars);
}

export function text(maxChars: number): z.ZodString {
  return z
    .string()
    .refine((value) => fitsChars(value, maxChars), `Use at most ${maxChars.toLocaleString('en')} characters.`)
    .refine(isStorable, 'Remove the NUL or unpaired surrogate character.')
    .meta({ maxLength: maxChars });
}

/** Text that names something, so it may not be blank. */
export function label(maxChars: number): z.ZodString {
  return text(maxChars).regex(/\S/, 'This cannot be blank.');
}

export const uuid = z
  .string()
  .regex(
    /^[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}$/,
    'Use a UUID, such as 7d9f1c2e-4b3a-4c5d-8e6f-0a1b2c3d4e5f.',
  )
  .toLowerCase();

/** The uid of something to look up. One of the wrong form is answered as a missing one, not as a mistake. */
export const reference = text(200).toLowerCase();

export const timestamp = z.string().meta({ format: 'date-time' });

export const instant = z.iso
  .datetime({ offset: true, error: 'Use an RFC 3339 time, such as 2030-01-31T12:00:00Z.' })
  .refine((value) => {
    const year = new Date(value).getUTCFullYear();
    return year >= 1970 && year <= 9999;
  }, 'Use a year from 1970 to 9999.');

/** A date stands for its first instant in UTC. */
export const dayOrInstant = z
  .string()
  .refine(
    (value) => z.iso.date().safeParse(value).success || instant.safeParse(value).success,
    'Use a date such as 2030-01-31, or a time with its zone such as 2030-01-31T12:00:00Z.',
  );

export const queryFlag = z.enum(['true', 'false']).transform((value) => value === 'true');

export function isoOrNull(date: Date | null): string | null {
  return date?.toISOString() ?? null;
}
