import { once } from 'node:events';
import net from 'node:net';
import { freePort } from '../../support/ports.ts';

/** `reset` ends connections and refuses new ones. `silent` leaves both open and carries nothing. */
export type Cut = 'reset' | 'silent';

/** A way to a loopback port that a test can cut. */
export class Relay {
  port = 0;
  readonly #server: net.Server;
  readonly #sockets = new Set<net.Socket>();
  #cut?: Cut;

  constructor(target: number) {
    this.#server = net.createServer({ noDelay: true }, (client) => {
      this.#keep(client);
      if (this.#cut === 'reset') client.destroy();
      if (this.#cut) return;
      const server = this.#keep(net.connect({ port: target, host: '127.0.0.1', noDelay: true }));
      client.pipe(server).pipe(client);
    });
  }

  async start(): Promise<this> {
    this.port = await freePort();
    await once(this.#server.listen(this.port, '127.0.0.1'), 'listening');
    return this;
  }

  cut(how: Cut): void {
    this.#cut = how;
    this.#sockets.forEach((socket) => (how === 'reset' ? socket.destroy() : socket.unpipe()));
  }

  /** Only new connections work: those that fell silent stay so, which is the worse case. */
  restore(): void {
    this.#cut = undefined;
  }

  stop(): void {
    this.cut('reset');
    this.#server.close();
  }

  #keep(socket: net.Socket): net.Socket {
    this.#sockets.add(socket);
    return socket.on('error', () => undefined).on('close', () => this.#sockets.delete(socket));
  }
}
