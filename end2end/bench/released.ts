// The cost of a request in this build against the last release, with the same settings.
import { USERS } from './credentials.ts';
import { printRatio, printResults } from './report.ts';
import type { Rig } from './rig.ts';

export async function released(rig: Rig): Promise<void> {
  const program = process.env.DOORWARD_RELEASED_BIN;
  if (!program) throw new Error('DOORWARD_RELEASED_BIN is not set. `make bench` builds the release and sets it.');
  const [current, old] = [await rig.doorward(), await rig.doorward({ program })];
  await rig.checkRefusals([current, old]);
  const tokens = rig.credentials.tokenFile('RS256', USERS);
  const keys = await rig.keys(current, USERS);
  await rig.keys(old, USERS);

  for (const [work, path, credentials] of [
    ['Deciding on JWTs', '/direct', tokens],
    ['Deciding on API keys', '/direct', keys],
    ['Proxying', '/proxy', tokens],
  ]) {
    const results = await rig.measure([
      { name: 'This build', server: current, path, credentials },
      { name: 'Last release', server: old, path, credentials },
    ]);
    printResults(work, results);
    printRatio(`${work}, CPU against the last release`, results, 'cpu', 'This build', ['Last release'], 1.05);
  }
}
