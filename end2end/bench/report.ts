// Results as Markdown.
import type { Result } from './rig.ts';

export function printResults(title: string, results: Map<string, Result>, { cpuOnly = false } = {}): void {
  const head = ['CPU µs', 'Postgres µs', ...(cpuOnly ? [] : ['Requests/s', 'p99 ms', 'MiB'])];
  const rows = [...results].map(([name, { cpu, postgresCpu, rate, p99, memory }]) => [
    name,
    cpu.toFixed(1),
    postgresCpu ? postgresCpu.toFixed(1) : '',
    ...(cpuOnly ? [] : [(Math.round(rate / 100) * 100).toLocaleString('en'), p99.toFixed(1), memory.toFixed(0)]),
  ]);
  const lines = [[title, ...head], ['---', ...head.map(() => '--:')], ...rows];
  console.log(`\n${lines.map((cells) => `| ${cells.join(' | ')} |`).join('\n')}\n`);
}

export function printTarget(what: string, value: number, limit: number, unit = ''): void {
  const shown = value.toFixed(value < 10 ? 2 : 0);
  console.log(`${value <= limit ? 'met   ' : 'MISSED'} ${what}: ${shown}${unit} (target ${limit}${unit})`);
}

/** One result's figure over the lowest of the others'. */
export function ratio(results: Map<string, Result>, field: keyof Result, name: string, others: string[]): number {
  const figure = (of: string) => results.get(of)?.[field] ?? NaN;
  return figure(name) / Math.min(...others.map(figure));
}
