// The cost of a request, beside the peers and as Doorward grows.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Server } from '../support/server.ts';
import { USERS } from './credentials.ts';
import { BOTH_CORES, GATEWAY_CORE, LOAD_CORE, memoryKiB, pin } from './machine.ts';
import { bareActix, envoy, haproxy } from './peers.ts';
import { printRatio, printResults, printTarget } from './report.ts';
import { ROUNDS, type Rig } from './rig.ts';

const PEERS = ['Envoy', 'HAProxy'];
const FRESH_TOKENS = 12_000;

async function startGateways(rig: Rig): Promise<Record<string, Server>> {
  const gateways = {
    Doorward: await rig.doorward(),
    Envoy: await rig.add(envoy(rig.credentials, rig.upstream)),
    HAProxy: await rig.add(haproxy(rig.upstream, rig.credentials)),
  };
  await rig.checkRefusals(Object.values(gateways));
  return gateways;
}

export async function requests(rig: Rig): Promise<void> {
  const tokens = rig.credentials.tokenFile('RS256', USERS);
  const [withKeys, summary] = [await rig.doorward(), await rig.doorward({ settings: 'audit.successes = "summary"' })];
  await sleep(3000);
  printTarget('idle process', memoryKiB(summary.process.pid) / 1024, 40, ' MiB');

  const keys = await rig.keys(withKeys, USERS);
  const { Doorward, ...peers } = await startGateways(rig);
  await rig.checkRefusals([summary]);
  const gateways = { Doorward, 'Doorward, API keys': withKeys, 'Doorward, summary': summary, ...peers };
  const loads = (path: string, floor: Record<string, Server>) =>
    Object.entries({ ...gateways, ...floor }).map(([name, server]) => ({ name, server, path, credentials: server === withKeys ? keys : tokens }));

  const direct = await rig.measure(loads('/direct', { 'Bare actix': await rig.add(bareActix()) }));
  printResults('Answering directly', direct);
  printRatio('warm JWTs, CPU against the best peer', direct, 'cpu', 'Doorward', PEERS, 0.4);
  printRatio('API keys, CPU against the best peer on JWTs', direct, 'cpu', 'Doorward, API keys', PEERS, 0.4);

  const proxied = await rig.measure(loads('/proxy', { 'HAProxy, no authentication': await rig.add(haproxy(rig.upstream)) }));
  printResults('Proxying', proxied);
  printRatio('proxy, CPU against the best peer', proxied, 'cpu', 'Doorward', PEERS, 0.5);
  printRatio('proxy, p99 against the best peer', proxied, 'p99', 'Doorward', PEERS, 1);
}

export async function fresh(rig: Rig): Promise<void> {
  const gateways = Object.entries(await startGateways(rig));
  // The tokens are new; their users are not.
  const known = rig.credentials.tokenFile('ES256', USERS);
  for (const [name, server] of gateways) await rig.run({ name, server, path: '/direct', credentials: known }, known, 2);

  for (const alg of ['RS256', 'ES256'] as const) {
    const credentials = Array.from({ length: ROUNDS }, () => rig.credentials.tokenFile(alg, FRESH_TOKENS));
    const results = await rig.measure(gateways.map(([name, server]) => ({ name, server, path: '/direct', credentials })));
    printResults(`Every token new, ${alg}`, results, { cpuOnly: true });
    printRatio(`new ${alg} tokens, CPU against the best peer`, results, 'cpu', 'Doorward', PEERS, 1);
  }
}

/** There is no third core for the load, so here it shares both with the gateway. */
export async function workers(rig: Rig): Promise<void> {
  const credentials = rig.credentials.tokenFile('ES256', USERS);
  const nodes = { 'One worker': await rig.doorward(), 'Two workers': await rig.doorward({ workers: 2 }) };
  await rig.checkRefusals(Object.values(nodes));
  for (const pid of [process.pid, ...Object.values(nodes).map((node) => node.process.pid)]) pin(pid, BOTH_CORES);
  const results = await rig.measure(Object.entries(nodes).map(([name, server]) => ({ name, server, path: '/direct', credentials, cores: BOTH_CORES })));
  pin(process.pid, LOAD_CORE);
  printResults('Workers', results);
  printRatio('two workers, CPU against one', results, 'cpu', 'Two workers', ['One worker'], 1.15);
}

export async function keys(rig: Rig): Promise<void> {
  const [few, many] = [await rig.doorward(), await rig.doorward()];
  const loads = [
    { name: '1,000 keys', server: few, path: '/direct', credentials: await rig.keys(few, 1000) },
    { name: '1,000,000 keys', server: many, path: '/direct', credentials: await rig.keys(many, 1_000_000) },
  ];
  await many.halt();
  // The node inherits the core.
  pin(process.pid, GATEWAY_CORE);
  const started = performance.now();
  await many.start();
  const seconds = (performance.now() - started) / 1000;
  pin(process.pid, LOAD_CORE);

  const results = await rig.measure(loads);
  printResults('Keys', results);
  printRatio('a million keys, CPU against a thousand', results, 'cpu', '1,000,000 keys', ['1,000 keys'], 1.15);
  printTarget('a million keys, ready in', seconds, 5, ' s');
  printTarget('a million keys, peak memory', memoryKiB(many.process.pid, 'VmHWM') / 1024, 400, ' MiB');
}
