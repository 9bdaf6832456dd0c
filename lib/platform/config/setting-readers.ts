import { isUtf8 } from 'node:buffer';
import { readFileSync } from 'node:fs';
import { z } from 'zod';
import { errorCode, StartupError } from '@/lib/platform/errors/startup-error';
import { isLoopbackHost } from './network';
import type { PlainSetting, SecretSetting } from './setting-names';

export type Environment = Record<string, string | undefined>;

export function wholeNumber(min: number, max: number): z.ZodType<number, string> {
  const message = `must be a whole number from ${min} to ${max}`;
  return z
    .string()
    .regex(/^\d+$/, message)
    .transform(Number)
    .pipe(z.number().min(min, message).max(max, message));
}

export function oneOf<const T extends string>(...values: [T, ...T[]]): z.ZodType<T, string> {
  return z
    .string()
    .toLowerCase()
    .pipe(z.enum(values, `must be one of: ${values.join(', ')}`));
}

export function listOf<T>(item: z.ZodType<T, string>, unset: T[] = []): z.ZodType<T[], string | undefined> {
  return z
    .string()
    .transform((text) => text.split(/[\s,]+/).filter(Boolean))
    .pipe(z.array(item))
    .default(unset);
}

export function jsonOf<T>(schema: z.ZodType<T>, expected: string): z.ZodType<T, string> {
  return z.string().transform((text, context) => {
    try {
      return schema.parse(JSON.parse(text));
    } catch {
      context.addIssue(`must be ${expected}`);
      return z.NEVER;
    }
  });
}

export const serviceUrl = z
  .string()
  .refine(
    (text) =>
      URL.canParse(text) &&
      (text.startsWith('https://') || (text.startsWith('http://') && isLoopbackHost(new URL(text).hostname))),
    'must be an https URL',
  );

/** The message never repeats the value, which may be a secret. */
export function parseSetting<T>(name: string, value: string | undefined, schema: z.ZodType<T>): T {
  const result = schema.safeParse(value?.trim() || undefined);
  if (result.success) return result.data;
  throw new StartupError(`${name} ${result.error.issues[0]?.message}.`, 2);
}

/** Gives a function that parses one of the settings whose names start with MNEMOSYNE_. */
export function settingReader(env: Environment): <T>(name: PlainSetting, schema: z.ZodType<T>) => T {
  return (name, schema) => parseSetting(`MNEMOSYNE_${name}`, env[`MNEMOSYNE_${name}`], schema);
}

export function readSettingFile(name: string, path: string): string {
  let bytes;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    const advice =
      errorCode(error) === 'EACCES' ? ' Give it to the user who runs Mnemosyne, with chown.' : '';
    throw new StartupError(`${name} names ${path}, which cannot be read (${errorCode(error)}).${advice}`, 2);
  }
  // UTF-16 with no byte order mark is valid UTF-8, with a NUL after each letter.
  if (!isUtf8(bytes) || bytes.includes(0))
    throw new StartupError(`The file ${path} is not in UTF-8. Save it again in that encoding.`, 2);
  return new TextDecoder().decode(bytes);
}

/** A secret comes from the file that NAME_FILE names, or else from NAME. */
export function readSecret(env: Environment, name: SecretSetting): string | undefined {
  const path = env[`${name}_FILE`];
  if (!path) return env[name] || undefined;
  const secret = readSettingFile(`${name}_FILE`, path).replace(/\r?\n$/, '');
  if (!secret) throw new StartupError(`${name}_FILE names ${path}, which is empty.`, 2);
  return secret;
}
