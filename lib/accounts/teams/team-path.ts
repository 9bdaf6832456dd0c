export const TEAMS_PATH = '/mcp_server/api/teams/';

export function teamPath(id: string, rest = ''): string {
  return `${TEAMS_PATH}${encodeURIComponent(id)}/${rest}`;
}
