const MAX_KEY_CHARS = 40;

/** Keeps what a function gives for short strings, of which a text has few different ones. */
export function memoise<Value>(work: (key: string) => Value, most = 100_000): (key: string) => Value {
  const known = new Map<string, Value>();
  return (key) => {
    let value = known.get(key);
    if (value !== undefined) return value;
    if (key.length > MAX_KEY_CHARS) return work(key);
    if (known.size >= most) known.clear();
    // Copied, because a slice would keep the whole text that it came from in memory.
    const copy = Buffer.from(key).toString();
    known.set(copy, (value = work(copy)));
    return value;
  };
}
