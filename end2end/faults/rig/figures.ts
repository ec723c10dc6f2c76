/** With FAULTS_FULL=1, tests run at full size, print their figures and check their timings. */
export const FULL = process.env.FAULTS_FULL === '1';

export function sized<T>(full: T, quick: T): T {
  return FULL ? full : quick;
}

/** Prints one row of the table in docs/operations.md. */
export function figure(what: string, value: string): void {
  if (FULL) console.log(`| ${what} | ${value} |`);
}

export function percentile(values: number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.ceil(values.length * share) - 1];
}

export function spread(milliseconds: number[]): string {
  const at = (share: number) => percentile(milliseconds, share).toFixed(1);
  const p99 = milliseconds.length >= 100 ? `p99 ${at(0.99)} ms, ` : '';
  return `median ${at(0.5)} ms, ${p99}most ${at(1)} ms`;
}

export function count(value: number): string {
  return Math.round(value).toLocaleString('en');
}

export function secondsSince(start: number): string {
  return `${((performance.now() - start) / 1000).toFixed(1)} s`;
}
