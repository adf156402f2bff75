function isSame(a: unknown, b: unknown): boolean {
  return a === b || (Buffer.isBuffer(a) && Buffer.isBuffer(b) && a.equals(b));
}

/** Keeps the last result for each key, for as long as its inputs have the same content. */
export class ContentCache {
  private readonly entries = new Map<string, { inputs: readonly unknown[]; value: unknown }>();

  /** Buffers count by their bytes, and other objects by identity. `mayKeep` can turn a result down. */
  get<T>(key: string, inputs: readonly unknown[], make: () => T, mayKeep?: (value: T) => boolean): T {
    const known = this.entries.get(key);
    if (known?.inputs.every((input, i) => isSame(input, inputs[i]))) return known.value as T;
    const value = make();
    if (mayKeep?.(value) ?? true) this.entries.set(key, { inputs, value });
    return value;
  }
}
