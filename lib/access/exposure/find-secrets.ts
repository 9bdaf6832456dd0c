import { hasSecretShape, type SecretPrefix } from '@/lib/access/credentials/secrets';
import { runtime } from '@/lib/platform/runtime/runtime';

/** Some text, and how to say where in it something is. */
export interface SentText {
  text: string;
  /** Words such as "on line 3". */
  placeOf(offset: number): string;
}

/** No secret is longer, so a text that is read in pieces needs no more overlap than this. */
export const LONGEST_SECRET_CHARS = 1000;

// A team's JWT is known by the start of its header, {"alg":"HS256","typ":"JWT","kid":", and of its claims, {"typ":"team".
const SECRET =
  /mn[tsorci]_[0-9a-f]{56}|eyJhbGciOiJIUzI1NiIsInR5cCI6IkpXVCIsImtpZCI6I[\w-]{1,100}\.eyJ0eXAiOiJ0ZWFtI[\w-]{1,600}\.[\w-]{43}/g;

/** What has the shape of one of this server's secrets, with the offset of each. */
export function* secretsIn(text: string): Generator<[secret: string, offset: number]> {
  for (const { 0: secret, index } of text.matchAll(SECRET))
    if (secret.startsWith('eyJ') || hasSecretShape(secret, secret.slice(0, 4) as SecretPrefix))
      yield [secret, index];
  const { scimToken, metricsToken } = runtime().settings;
  for (const token of [scimToken, metricsToken])
    if (token && text.includes(token)) yield [token, text.indexOf(token)];
}

export function countLines(text: string): number {
  let count = 0;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count++;
  return count;
}

/** One text for each field of a request. */
export function textsOf(fields: object): SentText[] {
  return Object.entries(fields).flatMap(([name, value]: [string, unknown]) => {
    if (value == null) return [];
    const text = typeof value === 'string' ? value : JSON.stringify(value);
    const placeOf = (offset: number): string =>
      `in "${name}"${text.includes('\n') ? `, on line ${countLines(text.slice(0, offset)) + 1}` : ''}`;
    return [{ text, placeOf }];
  });
}
