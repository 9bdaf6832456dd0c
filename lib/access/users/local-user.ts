/** The user of open mode. It has no password, and is never an admin. */
export const LOCAL_USER_ID = '00000000-0000-0000-0000-000000000000';
