import { closestMatch } from 'leven';

const MAX_COMPARED_CHARS = 100;

/** A sentence that offers the real name which is most like a mistyped one. */
export function offerNearest(
  sent: string,
  names: string[],
  describe = (name: string): string => `"${name}"`,
): string {
  const nearest = closestMatch(sent.slice(0, MAX_COMPARED_CHARS).toLowerCase(), names);
  return nearest === undefined ? 'Remove it.' : `The nearest real name is ${describe(nearest)}.`;
}
