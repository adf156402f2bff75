/** Blanks as few of the numbers as it takes for the rest never to go down. */
export function goingForward(numbers: readonly (number | undefined)[]): (number | undefined)[] {
  const [ends, previous]: [number[], (number | undefined)[]] = [[], []];
  numbers.forEach((number, at) => {
    if (number === undefined) return;
    const length = ends.findLastIndex((end) => numbers[end]! <= number) + 1;
    [previous[at], ends[length]] = [ends[length - 1], at];
  });
  const kept: (number | undefined)[] = numbers.map(() => undefined);
  for (let at = ends.at(-1); at !== undefined; at = previous[at]) kept[at] = numbers[at];
  return kept;
}
