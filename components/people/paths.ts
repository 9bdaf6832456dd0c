export const userApi = (username: string, rest = ''): string =>
  `/api/v1/users/${encodeURIComponent(username)}${rest}`;
export const groupApi = (name: string, rest = ''): string =>
  `/api/v1/groups/${encodeURIComponent(name)}${rest}`;
