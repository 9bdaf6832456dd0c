'use client';

import { createContext, useContext } from 'react';
import type { Scope } from '@/lib/access/rights/scopes';

/** Who is looking. It decides only what is offered: the server decides what is allowed. */
export interface Viewer {
  username: string;
  isAdmin?: boolean;
  scopes: readonly Scope[];
  signedIn: boolean;
  publicUrl: string;
  /** The longest life that a token may be given on this server. */
  maxTokenDays?: number;
  /** When the token that this session was made from expires, if it does. */
  expiresAt?: string;
  openMode?: boolean;
}

export const ViewerContext = createContext<Viewer>({
  username: '',
  scopes: [],
  signedIn: false,
  publicUrl: '',
});

export function useViewer(): Viewer {
  return useContext(ViewerContext);
}
