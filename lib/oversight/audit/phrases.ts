import { z } from 'zod';

export const phraseSchema = z.object({
  text: z.string(),
  is_name: z.boolean().optional().describe('True of a name that someone chose.'),
  href: z.string().optional().describe('Its page in the console, if the caller may open it.'),
});
export type Phrase = z.infer<typeof phraseSchema>;

/** What is falsy says nothing. */
export type Words = string | Phrase | Phrase[] | false | null | undefined;

export const named = (text: unknown, href?: string): Phrase => ({ text: String(text), is_name: true, href });

function phrasesOf(words: Words): Phrase[] {
  if (!words) return [];
  return typeof words === 'string' ? [{ text: words }] : [words].flat();
}

/** A template whose names stay apart from the words around them. */
export function say(strings: TemplateStringsArray, ...values: Words[]): Phrase[] {
  const phrases: Phrase[] = [];
  for (const phrase of strings.flatMap((text, index) => [...phrasesOf(text), ...phrasesOf(values[index])])) {
    const last = phrases.at(-1);
    if (last && !last.is_name && !phrase.is_name) last.text += phrase.text;
    else phrases.push({ ...phrase });
  }
  return phrases;
}

export const MAX_LISTED = 5;

/** Such as "a, b and c". With `total`, it says how many more there are. */
export function listed(all: Words[], total = 0): Phrase[] {
  const given = all.filter(Boolean);
  const items = total > given.length ? [...given, `${total - given.length} more`] : given;
  return items.flatMap(
    (item, index) => say`${index > 0 && (index === items.length - 1 ? ' and ' : ', ')}${item}`,
  );
}

export const counted = (amount: unknown, noun: string, plural = `${noun}s`): string =>
  `${Number(amount ?? 0)} ${amount === 1 ? noun : plural}`;
