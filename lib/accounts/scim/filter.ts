import { parse, Tester, type Filter } from 'scim2-parse-filter';
import { LIMITS } from '@/lib/platform/config/limits';
import { isStorable } from '@/lib/platform/schemas/fields';
import { withoutCoreSchema } from './attributes';
import type { Narrowing } from './resource-type';
import { scimProblem } from './scim-problem';

/** The parser leaves every escape but that of a quote as it was written, so it would not find CORP\\ada or a \u00e9. */
function decodeValue(name: string, value: unknown): unknown {
  if (name !== 'compValue' || typeof value !== 'string') return value;
  const decoded = JSON.parse(`"${value.replaceAll('"', '\\"')}"`) as string;
  if (!isStorable(decoded)) throw new Error('The value cannot be stored.');
  return decoded;
}

export function parseFilter(
  text: string,
  scimType: 'invalidFilter' | 'invalidPath' = 'invalidFilter',
): Filter {
  try {
    // The parser can take very long over line breaks inside quotes.
    if (text.length <= LIMITS.scimFilterChars && !/\p{Cc}/u.test(text))
      return JSON.parse(JSON.stringify(parse(text)), decodeValue) as Filter;
  } catch {
    // Its message says no more than ours.
  }
  throw scimProblem(
    scimType,
    `The filter cannot be read. Write it on one line of at most ${LIMITS.scimFilterChars} characters, such as: userName eq "ada@example.com"`,
  );
}

export function pathsIn(filter: Filter): string[] {
  if ('filters' in filter) return filter.filters.flatMap(pathsIn);
  return 'filter' in filter ? pathsIn(filter.filter) : [filter.attrPath];
}

const pathOf = (attrPath: string): string => withoutCoreSchema(attrPath).toLowerCase();

/** The library compares text exactly, where of our attributes only `externalId` should be. */
const foldUnlessExact = <T>(name: string, value: T): T | string =>
  typeof value === 'string' && name.toLowerCase() !== 'externalid' ? value.toLowerCase() : value;

function foldFilter(filter: Filter): Filter {
  if ('filters' in filter) return { ...filter, filters: filter.filters.map(foldFilter) };
  if ('filter' in filter) return { ...filter, filter: foldFilter(filter.filter) };
  const attrPath = pathOf(filter.attrPath);
  if ('valFilter' in filter) return { ...filter, attrPath, valFilter: foldFilter(filter.valFilter) };
  if (!('compValue' in filter)) return { ...filter, attrPath };
  // A list that is compared by itself stands for its values (RFC 7644, section 3.4.2.2).
  const compared = /^(emails|members)$/.test(attrPath) ? `${attrPath}.value` : attrPath;
  return { ...filter, attrPath: compared, compValue: foldUnlessExact(attrPath, filter.compValue) };
}

export function matcherOf(filter: Filter): (resource: object) => boolean {
  const [tester, folded] = [new Tester(), foldFilter(filter)];
  return (resource) => tester.test(JSON.parse(JSON.stringify(resource, foldUnlessExact)), folded);
}

export function narrowingOf(filter: Filter): Narrowing {
  if (filter.op === 'and') return Object.assign({}, ...filter.filters.map(narrowingOf)) as Narrowing;
  if (filter.op !== 'eq' || typeof filter.compValue !== 'string') return {};
  return { [pathOf(filter.attrPath)]: filter.compValue };
}
