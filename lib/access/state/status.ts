import { raw, type Sql } from '@/lib/platform/db/sql-list';
import type { Transaction } from '@/lib/platform/db/transaction';
import type { RefusalReason } from '@/lib/platform/errors/refusal';
import {
  connectionRules,
  holderRules,
  OVERLAP_END,
  passes,
  refusalBy,
  teamRules,
  tokenRules,
  type Rules,
} from './rules';

// What lists and pages say of a credential's state. The alias of its table is `t`, and that of its user's is `u`.

const KINDS = {
  token: {
    owner: 't.user_id',
    rules: (): Rules => [...tokenRules('t'), ...holderRules('u')],
    overlapEnd: OVERLAP_END.token('t'),
  },
  connection: { owner: 't.user_id', rules: (): Rules => connectionRules('t', 'u'), overlapEnd: 'NULL' },
  team: { owner: 't.owner_id', rules: (): Rules => teamRules('t', 'u'), overlapEnd: OVERLAP_END.team('t') },
};
type Table = keyof typeof KINDS;

const STATUSES: Partial<Record<RefusalReason, string>> = {
  token_revoked: 'revoked',
  connection_revoked: 'revoked',
  token_expired: 'expired',
  team_deleted: 'deleted',
  user_disabled: 'owner_disabled',
  sign_in_overdue: 'paused',
};
/** The other reasons are all about a team's JWT. */
const statusFor = (reason: RefusalReason): string => STATUSES[reason] ?? 'needs_rotation';

/** A condition on `t`. Here `active` means that a request is let in. */
export function hasStatus(table: Table, status: string): Sql {
  const { owner, rules: rulesOf } = KINDS[table];
  const rules = rulesOf();
  const cases = rules.flatMap(([reason, condition], index) =>
    statusFor(reason) === status ? [`${condition} AND ${passes(rules.slice(0, index))}`] : [],
  );
  const condition = status === 'active' ? passes(rules) : ['false', ...cases].join(' OR ');
  return raw(`EXISTS (SELECT FROM app_user u WHERE u.id = ${owner} AND (${condition}))`);
}

export interface State {
  status: string;
  refusal: RefusalReason | null;
  /** Until when the secret before the last rotation still works. */
  overlapEnd: Date | null;
}

/** Adds to each row what a request with its current secret would meet now. */
export async function withStates<Row extends { id: string }>(
  tx: Transaction,
  table: Table,
  rows: Row[],
): Promise<(Row & State)[]> {
  if (rows.length === 0) return [];
  const { owner, rules, overlapEnd } = KINDS[table];
  const found = await tx.$queryRawUnsafe<({ id: string } & Omit<State, 'status'>)[]>(
    `SELECT t.id, ${refusalBy(rules())} AS refusal, ${overlapEnd}::timestamptz AS "overlapEnd"
     FROM ${table} t JOIN app_user u ON u.id = ${owner} WHERE t.id = ANY ($1::uuid[])`,
    rows.map(({ id }) => id),
  );
  const states = new Map(found.map((state) => [state.id, state]));
  return rows.flatMap((row) => {
    const state = states.get(row.id);
    return state ? [{ ...row, ...state, status: state.refusal ? statusFor(state.refusal) : 'active' }] : [];
  });
}
