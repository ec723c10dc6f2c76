import { spawn } from 'node:child_process';
import { buffer } from 'node:stream/consumers';
import { type HttpServer, serveHttp } from '../support/http.ts';
import type { Command } from '../support/process.ts';

/** git, without this machine's settings and without prompts. */
export function git(cwd: string, ...args: string[]): Command {
  const settings = ['user.name=Test', 'user.email=test@example.com', 'init.defaultBranch=main'];
  const env = { GIT_CONFIG_NOSYSTEM: '1', GIT_TERMINAL_PROMPT: '0' };
  return { program: 'git', args: [...settings.flatMap((setting) => ['-c', setting]), ...args], cwd, env };
}

/** Serves the repositories in `root` by running `git http-backend` as a CGI program. Any tenant may push. */
export function startGitServer(root: string): Promise<HttpServer> {
  return serveHttp(async (request, response) => {
    const { pathname, search } = new URL(request.url ?? '/', 'http://localhost');
    const env = {
      PATH: process.env.PATH,
      GIT_PROJECT_ROOT: root,
      GIT_HTTP_EXPORT_ALL: '1',
      GIT_PROTOCOL: request.headers['git-protocol']?.toString(),
      REQUEST_METHOD: request.method,
      PATH_INFO: pathname,
      QUERY_STRING: search.slice(1),
      CONTENT_TYPE: request.headers['content-type'],
      HTTP_CONTENT_ENCODING: request.headers['content-encoding'],
      REMOTE_USER: request.headers['x-tenant-id']?.toString(),
    };
    const backend = spawn('git', ['http-backend'], { env });
    request.pipe(backend.stdin);
    const output = await buffer(backend.stdout);

    const headEnd = output.indexOf('\r\n\r\n');
    for (const line of output.subarray(0, headEnd).toString().split('\r\n')) {
      const [name, value] = line.split(': ');
      if (name === 'Status') response.statusCode = parseInt(value);
      else response.setHeader(name, value);
    }
    response.end(output.subarray(headEnd + 4));
  });
}
