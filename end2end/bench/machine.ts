// Pinning processes to cores, and reading what they have used.
import { execFileSync } from 'node:child_process';
import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { setPriority } from 'node:os';

export const GATEWAY_CORE = '0';
export const LOAD_CORE = '1';
export const BOTH_CORES = '0-1';

const TICK_MICROS = 1e6 / Number(execFileSync('getconf', ['CLK_TCK'], { encoding: 'utf8' }));

/** All threads of the process. Later threads and children inherit it. */
export function pin(pid: number, cores: string): void {
  execFileSync('taskset', ['--all-tasks', '--cpu-list', '--pid', cores, `${pid}`]);
}

/** Also the children that it has already. */
export function pinFamily(pid: number, cores: string): void {
  for (const member of family(pid)) pin(member, cores);
}

export function coresOf(pid: number): string | undefined {
  return /Cpus_allowed_list:\s+(\S+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1];
}

export function lowerPriority(pid: number): void {
  for (const member of family(pid)) {
    try {
      setPriority(member, 19);
      // Each Postgres backend starts a session, and Linux shares a core out by session first.
      if (Number(stat(member)[3]) === member) writeFileSync(`/proc/${member}/autogroup`, '19');
    } catch {
      // The backend has just ended, or the kernel does not group by session.
    }
  }
}

/** User and system time of every thread of the process and its children, living or ended. */
export function cpuMicros(pid: number): number {
  const ticks = family(pid).flatMap((member) => stat(member).slice(11, 15));
  return ticks.reduce((sum, field) => sum + Number(field), 0) * TICK_MICROS;
}

/** Resident memory now (`VmRSS`) or at its highest (`VmHWM`). */
export function memoryKiB(pid: number, field: 'VmRSS' | 'VmHWM' = 'VmRSS'): number {
  return Number(new RegExp(`${field}:\\s+(\\d+)`).exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1]);
}

function family(pid: number): number[] {
  const all = readdirSync('/proc').map(Number).filter(Number.isInteger);
  return [pid, ...all.filter((other) => Number(stat(other)[1]) === pid)];
}

/** The fields after the command's name. None, if the process has just ended. */
function stat(pid: number): string[] {
  try {
    return readFileSync(`/proc/${pid}/stat`, 'utf8').replace(/^.*\) /s, '').split(' ');
  } catch {
    return [];
  }
}
