type Memo<Key, Value> = {
  has(key: Key): boolean;
  get(key: Key): Value | undefined;
  set(key: Key, value: Value): unknown;
};

/** The value for a key, which is made only if the memo has none. */
export function cached<Key, Value>(memo: Memo<Key, Value>, key: Key, make: () => Value): Value {
  if (!memo.has(key)) memo.set(key, make());
  return memo.get(key)!;
}

/** Answers once for each argument. One that outlives a command takes a WeakMap. */
export function memoized<Key, Value>(
  make: (key: Key) => Value,
  memo: NoInfer<Memo<Key, Value>> = new Map(),
): (key: Key) => Value {
  return (key) => cached(memo, key, () => make(key));
}
