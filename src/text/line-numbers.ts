/** The numbers in `1,3-5`. Labels in quotes, as in `{"A":3-4}`, are skipped. */
export function lineNumbers(value: string, most: number): Set<number> {
  const numbers = new Set<number>();
  for (const [, first, last] of value.replace(/"[^"]*"|'[^']*'/g, '').matchAll(/(\d+)(?:(?:-|\.\.)(\d+))?/g)) {
    for (let n = Number(first); n <= Math.min(Number(last ?? first), most); n++) numbers.add(n);
  }
  return numbers;
}

/** Rising numbers as runs, each from its first number to the one after its last. */
export function runsOf(numbers: Iterable<number>): [start: number, end: number][] {
  const runs: [number, number][] = [];
  for (const n of numbers) {
    const last = runs.at(-1);
    if (last?.[1] === n) last[1]++;
    else runs.push([n, n + 1]);
  }
  return runs;
}

export function showLineNumbers(numbers: Iterable<number>, separator = ','): string {
  const runs = runsOf([...new Set(numbers)].sort((a, b) => a - b));
  return runs.map(([start, end]) => (start === end - 1 ? start : `${start}-${end - 1}`)).join(separator);
}
