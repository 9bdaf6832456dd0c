import { StartupError } from '@/lib/platform/errors/startup-error';
import { parseInput } from '@/lib/platform/schemas/parse-input';
import { rotateTokenInput } from '@/lib/accounts/tokens/token-schemas';

const UNIT_SECONDS: Record<string, number> = {
  s: 1,
  m: 60,
  h: 3600,
  d: 86_400,
  w: 7 * 86_400,
  y: 365 * 86_400,
};

export function durationSeconds(text: string): number {
  const [, count, unit = ''] = /^(\d{1,6})([smhdwy]?)$/.exec(text) ?? [];
  if (!count) throw new StartupError(`"${text}" is not a duration. Write it like 90m, 12h or 30d.`, 2);
  return Number(count) * (UNIT_SECONDS[unit] ?? 1);
}

/** Takes "a,b" and "a b" alike. */
export function splitList(values: string[] | undefined): string[] | undefined {
  return values
    ?.flatMap((value) => value.split(','))
    .map((value) => value.trim())
    .filter(Boolean);
}

export interface ListFlags {
  json?: boolean;
  all?: boolean;
}

export interface PasswordFlags {
  passwordStdin?: boolean;
}

export const JSON_FLAG = ['--json', 'print JSON'] as const;
export const PASSWORD_FLAG = ['--password-stdin', 'read the password from stdin, not from a prompt'] as const;
export const ADD_PASSWORD_FLAG = [
  '--add-password',
  'give a password to an account that the identity provider signs in',
] as const;
export const OVERLAP_FLAG = [
  '--overlap <duration>',
  'keep the old one working this long, such as 1h',
] as const;

export function overlapOf(flags: { overlap?: string }): { overlap_seconds: number } {
  const body = { overlap_seconds: durationSeconds(flags.overlap ?? '0') };
  parseInput(rotateTokenInput, body);
  return body;
}
