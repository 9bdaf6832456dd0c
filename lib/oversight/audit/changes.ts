import type { Event, Names } from './names';
import { listed, MAX_LISTED, named, say, type Phrase, type Words } from './phrases';

export function namesIn(values: unknown, name: (value: unknown) => Words = named): Phrase[] | undefined {
  if (!Array.isArray(values) || values.length === 0) return undefined;
  return listed(
    values.slice(0, MAX_LISTED).map((value) => name(value)),
    values.length,
  );
}

export const libraryNamed = (names: Names, uid: unknown): Words =>
  names.of('library', uid) ?? 'a library that is deleted or not yours to see';

const either = (value: unknown, yes: string, no: string): Words =>
  typeof value === 'boolean' && (value ? yes : no);

/** What a row set, such as "the scope read and no expiry". When a thing is made, what is merely off goes unsaid. */
export function termsOf({ action, details }: Event, names: Names): Phrase[] {
  const made = action.endsWith('_create');
  const {
    scopes,
    allowed_libraries: libraries,
    allowed_tools: tools,
    allowed_networks: networks,
    expires_at: expiry,
  } = details;
  const set = (
    values: unknown,
    some: (list: Phrase[]) => Words,
    none: string,
    name?: (value: unknown) => Words,
  ): Words => {
    const list = namesIn(values, name);
    return list ? some(list) : Array.isArray(values) && !made && none;
  };
  return listed([
    set(scopes, (list) => say`${list} access`, 'no scopes', String),
    either(
      details.all_libraries,
      'all of the owner’s libraries',
      made || libraries ? '' : 'only the listed libraries',
    ),
    set(
      libraries,
      (list) => say`the ${(libraries as unknown[]).length > 1 ? 'libraries' : 'library'} ${list}`,
      details.all_libraries ? '' : 'no libraries',
      (uid) => libraryNamed(names, uid),
    ),
    set(tools, (list) => say`only the tools ${list}`, 'every tool', String),
    set(networks, (list) => say`a limit to the networks ${list}`, 'no limit on networks', String),
    expiry !== undefined && (expiry === null ? 'no expiry' : `an expiry on ${String(expiry).slice(0, 10)}`),
    either(details.can_write, 'permission to write', 'read-only access'),
    either(details.shared, 'sharing with everyone on', made ? '' : 'sharing with everyone off'),
    either(details.readers_may_connect, 'readers’ tokens on', 'readers’ tokens off'),
    typeof details.workspace_id === 'string' && say`the workspace id ${named(details.workspace_id)}`,
    typeof details.role === 'string' && `the role ${details.role}`,
    typeof details.display_name === 'string' && say`the display name ${named(details.display_name)}`,
    typeof details.email === 'string' && say`the address ${named(details.email)}`,
    set(details.groups, (list) => say`a place in ${list}`, ''),
  ]);
}
