// Results as Markdown.
import type { Result, Rounds } from './rig.ts';

export function printResults(title: string, rounds: Rounds, { cpuOnly = false } = {}): void {
  const head = ['CPU µs', 'Postgres µs', ...(cpuOnly ? [] : ['Requests/s', 'p99 ms', 'MiB'])];
  const rows = [...rounds].map(([name, results]) => {
    const of = (field: keyof Result) => quantile(results.map((result) => result[field]));
    const others = [(Math.round(of('rate') / 100) * 100).toLocaleString('en'), of('p99').toFixed(1), of('memory').toFixed(0)];
    return [name, of('cpu').toFixed(1), of('postgresCpu') ? of('postgresCpu').toFixed(1) : '', ...(cpuOnly ? [] : others)];
  });
  const lines = [[title, ...head], ['---', ...head.map(() => '--:')], ...rows];
  console.log(`\n${lines.map((cells) => `| ${cells.join(' | ')} |`).join('\n')}\n`);
}

export function printTarget(what: string, value: number, limit: number, unit = ''): void {
  const shown = value.toFixed(value < 10 ? 2 : 0);
  console.log(`${value <= limit ? 'met   ' : 'MISSED'} ${what}: ${shown}${unit} (target ${limit}${unit})`);
}

/**
 * One load's figure over that of the best of `others`, round by round: the median, and the range of the middle half.
 * A shared machine changes its speed between rounds by more than the gateways differ.
 */
export function printRatio(what: string, rounds: Rounds, field: keyof Result, name: string, others: string[], limit: number): void {
  const figures = (of: string) => rounds.get(of)?.map((result) => result[field]) ?? [];
  const [best] = others.map(figures).sort((a, b) => quantile(a) - quantile(b));
  const ratios = figures(name).map((figure, round) => figure / best[round]);
  const [low, high] = [0.25, 0.75].map((share) => quantile(ratios, share).toFixed(2));
  printTarget(`${what} (middle half ${low} to ${high})`, quantile(ratios), limit);
}

function quantile(values: number[], share = 0.5): number {
  return [...values].sort((a, b) => a - b)[Math.round((values.length - 1) * share)];
}
