// Stands in for ava's `test`, and notes each call. Ava wants all of a process's tests declared in one tick.
export const declared = [];

function chain(words) {
  return new Proxy((...args) => void declared.push({ words, args }), {
    get: (_, word) =>
      word === 'macro' ? (macro) => (typeof macro === 'function' ? { exec: macro } : macro) : chain([...words, word]),
  });
}

export default chain([]);
