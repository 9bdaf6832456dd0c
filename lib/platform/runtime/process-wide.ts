/** One value for the process. Next.js bundles its own copy of `lib`, so a module variable would exist twice. */
export function processWide<T>(name: string, create: () => T): () => T {
  const key = Symbol.for(`mnemosyne.${name}`);
  const store = globalThis as Record<symbol, unknown>;
  return () => (store[key] ??= create()) as T;
}
