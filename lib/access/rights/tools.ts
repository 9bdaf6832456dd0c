import type { Scope } from './scopes';

/** Each MCP tool, with the scope that it needs. */
export const TOOL_SCOPES = {
  search: 'read',
  fetch: 'read',
  get_chunk: 'read',
  list_libraries: 'read',
  list_collections: 'read',
  list_items: 'read',
  get_health: null,
  get_session_identity: null,
  remember: 'write',
  update_memory: 'write',
  forget: 'write',
} as const satisfies Record<string, Scope | null>;

export type ToolName = keyof typeof TOOL_SCOPES;
export const TOOL_NAMES = Object.keys(TOOL_SCOPES) as [ToolName, ...ToolName[]];

export function isToolName(name: unknown): name is ToolName {
  return typeof name === 'string' && Object.hasOwn(TOOL_SCOPES, name);
}
