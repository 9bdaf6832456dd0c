const MAX_KEYS = 10_000;

/** Gives a function that says yes at most so many times a minute for each key. */
export function allowance(perMinute: number): (key: string) => boolean {
  const used = new Map<string, number>();
  let resetAt = 0;
  return (key) => {
    if (Date.now() >= resetAt) {
      used.clear();
      resetAt = Date.now() + 60_000;
    }
    const count = used.get(key) ?? 0;
    if (count >= perMinute || (count === 0 && used.size >= MAX_KEYS)) return false;
    used.set(key, count + 1);
    return true;
  };
}
