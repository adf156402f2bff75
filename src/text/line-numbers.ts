/** The numbers in `1,3-5`. Labels in quotes, as in `{"A":3-4}`, are skipped. */
export function lineNumbers(value: string, most: number): Set<number> {
  const numbers = new Set<number>();
  for (const [, first, last] of value.replace(/"[^"]*"|'[^']*'/g, '').matchAll(/(\d+)(?:(?:-|\.\.)(\d+))?/g)) {
    for (let n = Number(first); n <= Math.min(Number(last ?? first), most); n++) numbers.add(n);
  }
  return numbers;
}

export function showLineNumbers(numbers: Iterable<number>, separator = ','): string {
  const runs: [number, number][] = [];
  for (const n of [...new Set(numbers)].sort((a, b) => a - b)) {
    const last = runs.at(-1);
    if (last?.[1] === n - 1) last[1] = n;
    else runs.push([n, n]);
  }
  return runs.map(([first, last]) => (first === last ? first : `${first}-${last}`)).join(separator);
}
