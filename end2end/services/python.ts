import path from 'node:path';
import { freePort, isListening } from '../support/ports.ts';
import type { Command } from '../support/process.ts';
import { scratchFolder } from '../support/scratch.ts';
import { Server } from '../support/server.ts';
import { toolPath } from './tools.ts';

const SOURCES = path.join(import.meta.dirname, 'python');

/** Runs a module: one of the pinned packages, or a file in `python/`. */
export function python(module: string, args: string[], env: Record<string, string> = {}): Command {
  return {
    program: toolPath('python', 'bin/python'),
    args: ['-m', module, ...args],
    env: { PYTHONPATH: SOURCES, PYTHONUNBUFFERED: '1', ...env },
  };
}

/** Starts a module that listens on the port which `args` passes to it. Its home is an empty folder. */
export async function startPython(module: string, args: (port: string) => string[], env: Record<string, string> = {}): Promise<Server> {
  const port = await freePort();
  const folder = scratchFolder('python');
  const command = python(module, args(`${port}`), { HOME: folder, ...env });
  return new Server({ command, port, folder, ready: () => isListening(port) }).start();
}

/** Django's admin. Its user is `admin`, with the password `secret`. */
export function startDjango(): Promise<Server> {
  return startPython('django_site', (port) => [port]);
}

/** `flags` are uvicorn's. Most paths answer with `name`. */
export async function startFastApi(name = 'app', ...flags: string[]): Promise<Server> {
  const port = await freePort();
  const command = python('uvicorn', ['fastapi_app:app', '--host', '127.0.0.1', '--port', `${port}`, ...flags], { APP_NAME: name });
  // With `--uds` it listens on no port.
  return new Server({ command, port, folder: scratchFolder('python'), ready: (child) => child.logs().includes('Uvicorn running') }).start();
}

/** JupyterLab on jupyter-server, which asks for `token`. `flags` are Jupyter's. */
export function startJupyter(token: string, ...flags: string[]): Promise<Server> {
  const offline = ['--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate', '--LabApp.extension_manager=readonly'];
  const fixed = ['--no-browser', '--allow-root', '--ip=127.0.0.1', `--IdentityProvider.token=${token}`, ...offline];
  return startPython('jupyterlab', (port) => [`--port=${port}`, ...fixed, ...flags]);
}

export function startStreamlit(): Promise<Server> {
  // Streamlit looks up this machine's public address if it is given none, or gets a Host that it does not know.
  const offline = ['--server.address=127.0.0.1', '--server.allowedHosts=app.test', '--browser.gatherUsageStats=false'];
  return startPython('streamlit', (port) => ['run', path.join(SOURCES, 'streamlit_app.py'), `--server.port=${port}`, '--server.headless=true', ...offline]);
}
