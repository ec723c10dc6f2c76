// How long a request takes when Doorward must ask a real Directus, and when it has the answer cached.
// Usage: DOORWARD_BIN=target/release/doorward scripts/with-node node bench/directus.ts
import { DirectusClient } from '../services/directus-client.ts';
import { startDirectus } from '../services/directus.ts';
import { startDoorward } from '../support/doorward.ts';

const WARM_UP = 100;
const REQUESTS = 1000;

async function measure(url: string, cookie: string): Promise<Record<string, string>> {
  const times: number[] = [];
  for (let sent = 0; sent < WARM_UP + REQUESTS; sent++) {
    const began = performance.now();
    const response = await fetch(url, { headers: { cookie } });
    await response.arrayBuffer();
    if (!response.ok) throw new Error(`${url} answered ${response.status}`);
    if (sent >= WARM_UP) times.push(performance.now() - began);
  }
  times.sort((a, b) => a - b);
  const at = (percent: number) => `${times[Math.ceil((times.length * percent) / 100) - 1].toFixed(1)} ms`;
  return { p50: at(50), p95: at(95), p99: at(99) };
}

const directus = await startDirectus();
try {
  const cookie = await new DirectusClient(directus).logIn();
  const results: Record<string, Record<string, string>> = {};
  for (const cache of ['0s', '5s']) {
    const node = await startDoorward({ config: `providers.cms = { kind = "directus", url = "${directus.url}", cache = "${cache}" }` });
    results[`Doorward, cache = "${cache}"`] = await measure(`${node.url}/api/me`, cookie).finally(() => node.stop());
  }
  results['Directus alone'] = await measure(`${directus.url}/users/me?fields=id,email,role,first_name,last_name`, cookie);
  console.table(results);
} finally {
  await directus.stop();
}
