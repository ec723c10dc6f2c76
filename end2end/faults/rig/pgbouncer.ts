import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { freePort, isListening } from '../../support/ports.ts';
import { type Postgres, unprivilegedUser } from '../../support/postgres.ts';
import { findProgram } from '../../support/programs.ts';
import { scratchFolder } from '../../support/scratch.ts';
import { Server } from '../../support/server.ts';

/** PgBouncer in transaction mode, which takes `LISTEN` but then loses the notifications. */
export async function startPooler(postgres: Postgres): Promise<Server> {
  const port = await freePort();
  const folder = scratchFolder('pgbouncer');
  const settings = [
    '[databases]',
    `postgres = host=127.0.0.1 port=${postgres.port} user=postgres`,
    '[pgbouncer]',
    'listen_addr = 127.0.0.1',
    `listen_port = ${port}`,
    'unix_socket_dir =',
    'auth_type = any',
    'pool_mode = transaction',
    'default_pool_size = 8',
    // Each transaction then gets another server connection, so nothing works by luck.
    'server_round_robin = 1',
  ];
  writeFileSync(path.join(folder, 'pgbouncer.ini'), settings.join('\n'));
  return new Server({
    command: { program: findProgram('pgbouncer'), args: ['pgbouncer.ini'], stopSignal: 'SIGQUIT', ...unprivilegedUser() },
    port,
    folder,
    ready: () => isListening(port),
  }).start();
}
