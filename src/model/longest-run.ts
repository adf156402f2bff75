/** The largest set of the numbers that already stands in rising order. */
export function longestRun(numbers: readonly number[]): Set<number> {
  const tails: number[] = [];
  const earlier = new Map<number, number | undefined>();
  for (const number of numbers) {
    const at = number > (tails.at(-1) ?? -1) ? tails.length : tails.findIndex((tail) => tail > number);
    tails[at] = number;
    earlier.set(number, tails[at - 1]);
  }
  const run = new Set<number>();
  for (let number = tails.at(-1); number !== undefined; number = earlier.get(number)) run.add(number);
  return run;
}
