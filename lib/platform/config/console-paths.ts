export const userPage = (username: string): string => `/admin/users/${encodeURIComponent(username)}`;
export const groupPage = (name: string): string => `/admin/groups/${encodeURIComponent(name)}`;
export const libraryPage = (uid: string): string => `/libraries/${uid}`;

/** Undefined for a kind of credential that has no page. */
export function credentialPage({ kind, id }: { kind: string; id: string }): string | undefined {
  return { token: `/profile/tokens/${id}`, team: `/teams/${id}`, oauth: `/profile/connections/${id}` }[kind];
}
