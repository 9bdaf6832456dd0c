/** Raise this when files come to be read better. The same bytes are then read again when they are next sent. */
export const READER_VERSION = 2;
