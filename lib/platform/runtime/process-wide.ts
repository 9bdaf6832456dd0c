/** One value for the process. Next.js bundles its own copy of `lib`, so a module variable would exist twice. */
export function processWide<T>(name: string, create: () => T): () => T {
  const key = Symbol.for(`mnemosyne.${name}`);
  const store = globalThis as Record<symbol, unknown>;
  return () => (store[key] ??= create()) as T;
}

/** As `processWide`, for a value that start-up provides. Reading it before then throws `missing`. */
export function processSlot<T>(name: string, missing: string): { get(): T; set(value: T): void } {
  const holder = processWide<{ value?: T }>(name, () => ({}));
  return {
    get() {
      const { value } = holder();
      if (value === undefined) throw new Error(missing);
      return value;
    },
    set(value) {
      holder().value = value;
    },
  };
}
