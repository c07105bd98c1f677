// Round values for a logarithmic axis.

/** From the finest: the leading digits of the ticks, and the decades from one set to the next. */
const PATTERNS: [digits: number[], stride: number][] = [
  [Array.from({ length: 90 }, (_, k) => 1 + k / 10), 1],
  [[1, 2, 3, 4, 5, 6, 7, 8, 9], 1],
  [[1, 2, 5], 1],
  [[1, 3], 1],
  ...[1, 2, 3, 5, 10, 20, 50, 200].map((stride): [number[], number] => [[1], stride]),
];

/** A double has no more decades than this on either side of 1. */
const MOST_DECADES = 324;

/** As many ticks from `low` to `high` as are at least `gap` apart. All are logarithms to base 10. */
export function logTicks(low: number, high: number, gap: number): number[] {
  for (const [digits, stride] of PATTERNS) {
    const ticks: number[] = [];
    const first = Math.floor(Math.max(low, -MOST_DECADES) / stride) * stride;
    for (let decade = first; decade <= Math.min(high, MOST_DECADES); decade += stride) {
      ticks.push(...digits.map((digit) => decade + Math.log10(digit)));
    }
    const within = ticks.filter((tick) => tick >= low && tick <= high);
    if (within.slice(1).every((tick, k) => tick - (within[k] ?? 0) >= gap)) return within;
  }
  return [];
}

/** Labels for those ticks, all in one notation. */
export function logLabels(ticks: number[]): string[] {
  const plain = ticks.every((tick) => Math.abs(tick) <= 5);
  return ticks.map((tick) => {
    const value = Number((10 ** tick).toPrecision(3));
    return plain ? `${value}` : value.toExponential().replace("+", "").replace("-", "−");
  });
}
