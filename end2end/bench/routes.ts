// The cost of finding a request's route among many.
import { USERS } from './credentials.ts';
import { printRatio, printResults } from './report.ts';
import type { Rig } from './rig.ts';

const HOSTS = 200;
const PATHS = ['/*', '/v1/users/{id}', '/v1/orders/*', '/v2/{name}/items', '/direct'];

/** The load asks for `/direct` on the host `localhost`, and Doorward answers it itself. */
export async function routes(rig: Rig): Promise<void> {
  const route = (path: string, hosts = '') => `{ ${hosts} path = "${path}", builtin = "whoami", scopes = ["read"] }`;
  const others = Array.from({ length: HOSTS - 1 }, (_, index) => `${index % 2 ? '*' : 'api'}.customer-${index}.test`);
  const all = [...others, 'localhost'].flatMap((host) => PATHS.map((path) => route(path, `hosts = ["${host}"],`)));
  const [one, many] = [await rig.doorward({ routes: route('/direct') }), await rig.doorward({ routes: all.join(',\n') })];
  const credentials = rig.credentials.tokenFile('RS256', USERS);

  const results = await rig.measure([
    { name: 'One route', server: one, path: '/direct', credentials },
    { name: '1,000 routes', server: many, path: '/direct', credentials },
  ]);
  printResults('Routes', results);
  printRatio('1,000 routes over 200 hosts, CPU against one route', results, 'cpu', '1,000 routes', ['One route'], 1.05);
}
