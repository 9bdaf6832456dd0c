import { inLibraries } from '@/lib/platform/db/library-scope';
import { onlyRow } from '@/lib/platform/db/statements';
import { dot, minus } from './vector-math';

/** A model's vectors are deleted when no instance has used it for this long, and another model has been used since. */
const UNUSED_DAYS = 7;
/** Between two probes. One model gives nearly the same on any processor, and two give nothing alike. */
const MAX_SQUARED_DISTANCE = 0.1;

export interface KnownModel {
  id: number;
  centre: number[];
}

export interface ModelIdentity {
  name: string;
  probe: Float32Array;
  centre: Float32Array;
}

export function isSameProbe(probe: Float32Array, other: ArrayLike<number>): boolean {
  const difference = minus(probe, other);
  return probe.length === other.length && dot(difference, difference) < MAX_SQUARED_DISTANCE;
}

// Empty libraries are called too, since a write that knew nothing of this model may be about to commit.
const REGISTER = `
  WITH added AS (INSERT INTO embedding_model (name, probe, centre) VALUES ($1, $2, $3) RETURNING id),
    called AS (INSERT INTO embedding_due (library_uid, model_id) SELECT uid, id FROM added, (SELECT uid FROM library FOR KEY SHARE) l)
  SELECT id FROM added`;

/** Each model keeps vectors of its own, so instances whose settings differ never undo each other's work. */
export function registerModel({ name, probe, centre }: ModelIdentity): Promise<KnownModel> {
  return inLibraries([], async (query) => {
    query.send('SELECT pg_advisory_xact_lock(hashtextextended($1, 0))', ['embedding models']);
    const named = await query<KnownModel & { probe: number[] }>(
      'SELECT id, probe, centre FROM embedding_model WHERE name = $1 ORDER BY id',
      [name],
    );
    const known = named.find((each) => isSameProbe(probe, each.probe));
    if (known) return known;
    const { id } = onlyRow(await query<{ id: number }>(REGISTER, [name, [...probe], [...centre]]));
    return { id, centre: [...centre] };
  });
}

/** Gives false if the model has been forgotten meanwhile. */
export async function noteModelUse(id: number): Promise<boolean> {
  const text = 'UPDATE embedding_model SET used_at = now() WHERE id = $1 RETURNING id';
  return (await inLibraries([], (query) => query(text, [id]))).length > 0;
}

/** Foreign keys take their vectors with them. */
export const FORGET_UNUSED_MODELS = `
  DELETE FROM embedding_model WHERE used_at < (SELECT max(used_at) FROM embedding_model) - interval '${UNUSED_DAYS} days'
    AND EXISTS (SELECT FROM embedding_model WHERE used_at > now() - interval '1 day' AND created_at < now() - interval '${UNUSED_DAYS} days')`;
