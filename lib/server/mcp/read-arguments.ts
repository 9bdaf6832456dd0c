import { parseJson } from '@/lib/server/http/read-body';
import type { PlainSchema } from './plain-schema';

export type Arguments = Record<string, unknown>;

/** What JSON text stands for. Anything else is left for validation to refuse. */
export function fromJsonText(value: unknown): unknown {
  try {
    return typeof value === 'string' ? parseJson(Buffer.from(value)) : value;
  } catch {
    return value;
  }
}

/** What models send for an argument that they have nothing to say about. */
export function isFiller(value: unknown): boolean {
  if (typeof value === 'string') return ['', 'null'].includes(value.trim());
  if (Array.isArray(value)) return value.every((entry) => entry === '');
  return value === null || (typeof value === 'object' && Object.keys(value).length === 0);
}

/** Reads each argument by its declared type, and leaves out filler and what the tool does not declare. */
export function readArguments({ properties = {}, required = [] }: PlainSchema, sent: Arguments): Arguments {
  const read: Arguments = {};
  for (const [name, { type }] of Object.entries(properties)) {
    const value = type === 'string' ? sent[name] : fromJsonText(sent[name]);
    if (value !== undefined && (required.includes(name) || !isFiller(value))) read[name] = value;
  }
  return read;
}

/** A sentence about the arguments that said something and that the tool does not have. */
export function ignoredNote({ properties = {} }: PlainSchema, sent: Arguments): string | undefined {
  const ignored = Object.keys(sent).filter(
    (name) => !Object.hasOwn(properties, name) && !isFiller(sent[name]),
  );
  if (ignored.length === 0) return undefined;
  return `These arguments were ignored: ${ignored.join(', ').slice(0, 100).toWellFormed()}. This tool takes ${Object.keys(properties).join(', ')}.`;
}
