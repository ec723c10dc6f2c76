import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { json } from 'node:stream/consumers';
import { type HttpServer, serveHttp } from '../support/http.ts';
import { runOk } from '../support/process.ts';
import { python } from './python.ts';

export const WHEEL = 'demo-1.0-py3-none-any.whl';

/** A Python package index at `/simple` that holds the package `demo`, which it builds in `folder`. */
export async function startPythonIndex(folder: string): Promise<HttpServer> {
  const info = path.join(folder, 'demo-1.0.dist-info');
  mkdirSync(info);
  writeFileSync(path.join(info, 'METADATA'), 'Metadata-Version: 2.1\nName: demo\nVersion: 1.0\n');
  writeFileSync(path.join(info, 'WHEEL'), 'Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n');
  await runOk(python('zipfile', ['--create', path.join(folder, WHEEL), info]));

  return serveHttp(({ url }, response) => {
    if (url === '/simple/demo/') response.writeHead(200, { 'content-type': 'text/html' }).end(`<a href="/files/${WHEEL}">${WHEEL}</a>`);
    else if (url === `/files/${WHEEL}`) response.end(readFileSync(path.join(folder, WHEEL)));
    else response.writeHead(404).end();
  });
}

/** An npm registry that serves what was published to it. Like the real one, it expects `/@scope%2fname`. */
export function startNpmRegistry(): Promise<HttpServer> {
  const files = new Map<string, string | Buffer>();
  return serveHttp(async (request, response) => {
    const { method, url = '/' } = request;
    if (method === 'PUT') {
      const published = (await json(request)) as { name: string; _attachments: Record<string, { data: string }> };
      files.set(url, JSON.stringify(published));
      for (const [file, { data }] of Object.entries(published._attachments)) {
        files.set(`/${published.name}/-/${file}`, Buffer.from(data, 'base64'));
      }
    }
    response.writeHead(files.has(url) ? 200 : 404).end(files.get(url));
  });
}
