// Preloaded into a Node server that has no host setting and would listen on every interface.
import { Server } from 'node:net';

type Listen = (this: Server, ...args: unknown[]) => Server;

const prototype = Server.prototype as { listen: Listen };
const listen = prototype.listen;

prototype.listen = function (port, ...rest) {
  return listen.call(this, Number(port), '127.0.0.1', ...rest.filter((argument) => typeof argument === 'function'));
};
