import type { Filter } from 'scim2-parse-filter';
import { z } from 'zod';
import { LIMITS } from '@/lib/platform/config/limits';
import {
  EXTERNAL_ID,
  findAttribute,
  isObject,
  isStored,
  readAttributes,
  readValue,
  withoutCoreSchema,
  type Attribute,
} from './attributes';
import { EntryList, type Entry } from './entry-list';
import { narrowingOf, parseFilter, pathsIn } from './filter';
import { scimProblem } from './scim-problem';

const operationInput = z.object({
  op: z
    .string()
    .toLowerCase()
    .pipe(z.enum(['add', 'remove', 'replace'], 'Use add, remove or replace.')),
  path: z.string().nullish(),
  value: z.unknown().optional(),
});
type Operation = z.infer<typeof operationInput>;

export const patchInput = z.object({
  Operations: z.array(operationInput).min(1, 'Send at least one operation.'),
});

/** An attribute, then perhaps a filter in brackets, then perhaps a sub-attribute (RFC 7644, section 3.5.2). */
const PATH = /^([a-z][\w-]*)(?:\[(.+)\])?(?:\.([a-z$][\w-]*))?$/i;

/** An operation on an attribute that we store. Nothing in it is a name that the client chose. */
interface Change {
  op: Operation['op'];
  attribute: Attribute;
  filter?: Filter;
  sub?: Attribute;
  /** Of the target's type. A removal has one only if it names entries of a list. */
  value?: unknown;
}

/** A filter on what we do not store would match nothing, and a removal by it would seem to succeed. */
function readFilter({ name, subAttributes = [] }: Attribute, text: string): Filter {
  const filter = parseFilter(text, 'invalidPath');
  const unknown = pathsIn(filter).find((path) => !isStored(findAttribute(subAttributes, path)));
  if (!unknown) return filter;
  throw scimProblem(
    'invalidPath',
    `Entries of "${name}" cannot be picked by "${unknown.slice(0, 100)}". Use "value".`,
  );
}

/** Length is checked here as well as at the end, since later operations may read a value thousands of times. */
function fitsType({ type = 'string', subAttributes }: Attribute, value: unknown): boolean {
  if (!subAttributes) return typeof value === type && String(value).length <= LIMITS.scimTextChars;
  return (
    isObject(value) && subAttributes.every((sub) => !(sub.name in value) || fitsType(sub, value[sub.name]))
  );
}

function requireValue(target: Attribute, wholeList: boolean, sent: unknown): unknown {
  const value = readValue(target, wholeList ? [sent].flat() : sent);
  const fits = wholeList
    ? (value as Entry[]).every((entry) => fitsType(target, entry) && 'value' in entry)
    : fitsType(target, value);
  if (fits) return value;
  const single = target.subAttributes
    ? 'an object, as /Schemas describes it'
    : `a ${target.type ?? 'string'}`;
  throw scimProblem(
    'invalidValue',
    `"${target.name}" takes ${wholeList ? 'objects that each have a "value"' : single}. A string has at most ${LIMITS.scimTextChars} characters.`,
  );
}

/** Gives nothing for an attribute that we do not store. */
function changesIn(attributes: Attribute[], { op, path, value }: Operation): Change[] {
  if (!path) {
    if (op === 'remove') throw scimProblem('noTarget', 'A remove needs a path.');
    // Okta sends this form, and Entra ID puts whole paths in its keys.
    if (!isObject(value))
      throw scimProblem('invalidValue', `With no path, the value of "${op}" must be an object.`);
    return Object.entries(value).flatMap(([key, each]) =>
      key ? changesIn(attributes, { op, path: key, value: each }) : [],
    );
  }
  const own = withoutCoreSchema(path.trim());
  if (own === '') return changesIn(attributes, { op, value });
  if (/^urn:/i.test(own)) return [];
  const [, name, filter, subName] = PATH.exec(own) ?? [];
  if (!name) throw scimProblem('invalidPath', `"${path.slice(0, 100)}" is not an attribute's path.`);
  if (op !== 'remove' && value === undefined)
    throw scimProblem('invalidValue', `The operation on "${name}" needs a value.`);
  const attribute = findAttribute(attributes, name);
  if (!attribute) return [];
  if ((filter && !attribute.multiValued) || (subName && !attribute.subAttributes))
    throw scimProblem('invalidPath', `"${attribute.name}" has no such part.`);
  const target = subName ? findAttribute(attribute.subAttributes ?? [], subName) : attribute;
  if (!isStored(target)) return [];
  const place = {
    attribute,
    filter: filter ? readFilter(attribute, filter) : undefined,
    sub: subName ? target : undefined,
  };
  const wholeList = Boolean(target.multiValued) && !filter;
  if (value === null || (op === 'remove' && (!wholeList || value === undefined))) {
    if (target.required)
      throw scimProblem('mutability', `"${target.name}" is required, and cannot be removed.`);
    // Adding nothing must not empty a list.
    return op === 'add' && wholeList ? [] : [{ op: 'remove', ...place }];
  }
  return [{ op, ...place, value: requireValue(target, wholeList, value) }];
}

/** For one object: an entry of a list, or a complex attribute. What the change does not name stays. */
function changed(entry: Entry, { sub, value }: Change): Entry {
  return { ...entry, ...(sub ? { [sub.name]: value } : (value as Entry)) };
}

function changeList(list: EntryList, change: Change): void {
  const { op, attribute, filter, sub, value } = change;
  if (!filter && !sub) {
    const entries = (value ?? []) as Entry[];
    if (op === 'replace' || value === undefined) list.clear();
    for (const entry of entries) list[op === 'remove' ? 'remove' : 'add'](entry);
    return;
  }
  const picked = list.takeOut(filter);
  if (picked.length === 0 && op !== 'remove') {
    // Entra ID sets a first address as emails[type eq "work"].value.
    const described = filter ? narrowingOf(filter) : {};
    if (!sub || (filter && Object.keys(described).length === 0))
      throw scimProblem('noTarget', `The filter matches no entry of "${attribute.name}".`);
    picked.push(readAttributes(attribute.subAttributes ?? [], described));
  }
  if (op !== 'remove' || sub) for (const entry of picked) list.add(changed(entry, change));
}

/** Gives what the resource would be after all the operations, to be checked and stored as a whole. */
export function applyPatch(
  known: Attribute[],
  present: Record<string, unknown>,
  operations: Operation[],
): unknown {
  const attributes = [EXTERNAL_ID, ...known];
  const patched = readAttributes(attributes, present);
  const lists = new Map(
    attributes.flatMap(({ name, multiValued }) =>
      multiValued ? [[name, new EntryList((patched[name] ?? []) as Entry[])]] : [],
    ),
  );
  for (const change of operations.flatMap((each) => changesIn(attributes, each))) {
    const { name, subAttributes } = change.attribute;
    const list = lists.get(name);
    if (list) changeList(list, change);
    else if (subAttributes && (change.sub || change.op !== 'remove'))
      patched[name] = changed((patched[name] ?? {}) as Entry, change);
    else patched[name] = change.value;
  }
  for (const [name, list] of lists) patched[name] = list.entries();
  return patched;
}
