import { randomInt } from 'node:crypto';
import net from 'node:net';

const handedOut = new Set<number>();

/**
 * A loopback port that is free and was not returned before. It lies below the ephemeral range, so
 * that no outgoing connection takes it while its server starts or restarts.
 */
export async function freePort(): Promise<number> {
  for (let attempt = 0; attempt < 1000; attempt++) {
    const port = randomInt(20_000, 32_000);
    if (handedOut.has(port)) continue;
    handedOut.add(port);
    if (await canListen(port)) return port;
  }
  throw new Error('Found no free loopback port');
}

export function loopbackUrl(port: number): string {
  return `http://127.0.0.1:${port}`;
}

/** Whether something accepts connections on this loopback port just now. */
export function isListening(port: number): Promise<boolean> {
  return new Promise((resolve) => {
    const socket = net.connect(port, '127.0.0.1', () => {
      socket.destroy();
      resolve(true);
    });
    socket.on('error', () => resolve(false));
  });
}

function canListen(port: number): Promise<boolean> {
  return new Promise((resolve) => {
    const server = net.createServer();
    server.on('error', () => resolve(false));
    server.listen(port, '127.0.0.1', () => server.close(() => resolve(true)));
  });
}
