/** Signs are padded to a multiple of this many bytes, which is what the scan compares at once. */
const GROUP_BYTES = 48;

export const signBytesOf = (dimensions: number): number =>
  Math.ceil(dimensions / 8 / GROUP_BYTES) * GROUP_BYTES;

/** One bit for each dimension: whether the vector is above the centre there. */
export function signsOf(vector: ArrayLike<number>, centre: ArrayLike<number> = []): Uint8Array {
  const signs = new Uint8Array(signBytesOf(vector.length));
  for (let at = 0; at < vector.length; at++)
    if ((vector[at] as number) > (centre[at] ?? 0)) (signs[at >> 3] as number) |= 1 << (at & 7);
  return signs;
}

/** The dot product of a vector with signs, each read as 1 or -1. */
export function agreement(vector: Float32Array, signs: Uint8Array): number {
  return vector.reduce(
    (sum, value, at) => sum + ((signs[at >> 3] as number) & (1 << (at & 7)) ? value : -value),
    0,
  );
}
