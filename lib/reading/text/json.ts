import type { Block } from '@/lib/reading/blocks/document';

const TOKEN = /("[^"\\]*(?:\\.[^"\\]*)*")(\s*:)?|[{}[\]]|[^\s,{}[\]]+/g;
const SHOWN_KEYS = 3;

function parses(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

/** One JSON document, or one on each line. */
export function isJson(text: string): boolean {
  return (
    /^\s*[{[]/.test(text) && (parses(text) || text.split('\n').every((line) => !line.trim() || parses(line)))
  );
}

/** Gives `key.key: value` lines, one block for each object. It walks the source, since parsing would round long numbers. */
export function* readJsonText(text: string): Generator<Block> {
  const keys: string[] = [];
  const lines: string[] = [];
  for (const [token, quoted, isKey] of text.matchAll(TOKEN)) {
    const value = quoted ? (JSON.parse(quoted) as string) : token;
    if (isKey) keys[keys.length - 1] = value.slice(0, 100);
    else if (token === '{' || token === '[') keys.push('');
    else if (token === '}' || token === ']') {
      keys.pop();
      if (token === '}') yield { text: lines.splice(0).join('\n') };
    } else {
      const path = keys
        .slice(-2 * SHOWN_KEYS)
        .filter(Boolean)
        .slice(-SHOWN_KEYS)
        .join('.');
      lines.push(path ? `${path}: ${value}` : value);
    }
  }
  yield { text: lines.join('\n') };
}
