// `make bench`. BENCH_ROUNDS and BENCH_SECONDS set the number and length of the rounds.
import { cpus, release } from 'node:os';
import { released } from './released.ts';
import { fresh, keys, requests, workers } from './requests.ts';
import { Rig } from './rig.ts';
import { routes } from './routes.ts';
import { sockets } from './sockets.ts';

const measurements = new Map(Object.entries({ requests, fresh, workers, keys, routes, sockets, released }));
const wanted = process.argv.length > 2 ? process.argv.slice(2) : [...measurements.keys()];
const chosen = wanted.map((name) => {
  const measurement = measurements.get(name);
  if (!measurement) throw new Error(`Choose from: ${[...measurements.keys()].join(', ')}`);
  return measurement;
});

console.log(`${cpus()[0].model}, ${cpus().length} cores, Linux ${release()}`);
const rig = await Rig.start();
try {
  for (const measurement of chosen) {
    await measurement(rig);
    await rig.finish();
  }
} finally {
  await rig.stop();
}
