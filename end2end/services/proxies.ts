import { globSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { isListening } from '../support/ports.ts';
import type { Command } from '../support/process.ts';
import { findProgram } from '../support/programs.ts';
import { scratchFolder } from '../support/scratch.ts';
import { Server } from '../support/server.ts';
import { toolPath } from './tools.ts';

export interface ProxyOptions {
  /** The port on which `config` listens: take one from `freePort`. */
  port: number;
  config: string;
}

/** `config` is what goes inside nginx's `http` block. It must listen on `127.0.0.1:<port>`. */
export function startNginx({ port, config }: ProxyOptions): Promise<Server> {
  // The compiled-in paths are writable by root alone.
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((kind) => `${kind}_temp_path ${kind};`);
  const whole = `daemon off; pid nginx.pid; error_log stderr; events {}
    http { access_log off; ${temporary.join(' ')}\n${config}\n}`;
  const program = findProgram('nginx');
  return startProxy('nginx.conf', whole, port, (folder) => ({
    program,
    args: ['-p', folder, '-c', 'nginx.conf', '-e', 'stderr'],
  }));
}

/** `config` is a Caddyfile's site blocks, without global options. They are bound to loopback. */
export function startCaddy({ port, config }: ProxyOptions): Promise<Server> {
  const whole = `{\n\tadmin off\n\tauto_https off\n\tdefault_bind 127.0.0.1\n\tgrace_period 1s\n}\n\n${config}\n`;
  const program = findProgram('caddy');
  return startProxy('Caddyfile', whole, port, (folder) => ({
    program,
    args: ['run', '--config', 'Caddyfile'],
    env: { HOME: folder },
  }));
}

/** `config` is Envoy's whole bootstrap, in YAML. It must listen on `127.0.0.1:<port>`. */
export function startEnvoy({ port, config }: ProxyOptions): Promise<Server> {
  // The binary itself and not its Python launcher, so that signals reach it.
  const [program] = globSync(toolPath('envoy', 'lib/*/site-packages/envoy/_bin/envoy'));
  const args = ['-c', 'envoy.yaml', '--concurrency', '1', '--disable-hot-restart', '--log-level', 'warn'];
  return startProxy('envoy.yaml', config, port, () => ({ program, args }));
}

function startProxy(file: string, config: string, port: number, command: (folder: string) => Command): Promise<Server> {
  const folder = scratchFolder('proxy');
  writeFileSync(path.join(folder, file), config);
  return new Server({ command: command(folder), port, folder, ready: () => isListening(port) }).start();
}
