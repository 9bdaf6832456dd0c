import type { Problem } from '@/lib/platform/errors/problem';
import type { ReportedClient } from './client-name';
import type { SignatureCheck } from './signature-check';

/** What is learnt about one request while it is handled. None of it bears on access. */
export interface CallNotes {
  signature?: SignatureCheck;
  reported?: ReportedClient;
  /** For X-Mnemosyne-Attribution-Warning. */
  warning?: string;
  /** The tools that an MCP request called, or the one whose work a REST route did. */
  tools?: string[];
  items?: { item_uid: string; library_uid: string }[];
  /** An error that was answered inside MCP's HTTP 200. Of several, a refusal comes first. */
  problem?: Problem;
}

/** Notes items that the request retrieved or wrote, for the record of use. */
export function noteItems(call: CallNotes, items: NonNullable<CallNotes['items']>): void {
  (call.items ??= []).push(...items);
}
