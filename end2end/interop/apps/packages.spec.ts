import { mkdirSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect } from '@playwright/test';
import { python } from '../../services/python.ts';
import { WHEEL, startNpmRegistry, startPythonIndex } from '../../services/registries.ts';
import { nodeProgram, toolPath } from '../../services/tools.ts';
import { type Command, run, runOk } from '../../support/process.ts';
import { addRoute, newKey, test } from './fixtures.ts';

test('pip downloads a package with a key as the password in the index URL', async ({ folder, own, protect }) => {
  const doorward = await protect({ upstream: own(await startPythonIndex(folder)).url });
  const downloads = path.join(folder, 'downloads');
  function download(password: string): Command {
    const index = `http://pip:${password}@127.0.0.1:${doorward.port}/simple`;
    const flags = ['--no-input', '--no-cache-dir', '--disable-pip-version-check', '--index-url', index, '--dest', downloads];
    return python('pip', ['download', ...flags, 'demo'], { PIP_CONFIG_FILE: '/dev/null' });
  }

  expect((await run(download('dw_wrong'))).stderr).toContain('No matching distribution found');
  await runOk(download((await newKey(doorward)).key));
  expect(readdirSync(downloads)).toEqual([WHEEL]);
});

test('npm publishes and installs a scoped package, and a route for the scope decides who may', async ({ folder, own, protect }) => {
  const doorward = await protect({ upstream: own(await startNpmRegistry()).url });
  const [member, outsider] = [await newKey(doorward, 'acme'), await newKey(doorward)];
  /** Runs npm in a new project, which is also its home, so that nothing comes from a cache. */
  function npm(project: string, key: string, ...args: string[]): Command {
    const cwd = path.join(folder, project);
    const settings = [`registry=${doorward.url}`, `//127.0.0.1:${doorward.port}/:_authToken=${key}`, 'audit=false', 'update-notifier=false'];
    mkdirSync(cwd);
    writeFileSync(path.join(cwd, '.npmrc'), settings.join('\n'));
    writeFileSync(path.join(cwd, 'package.json'), JSON.stringify({ name: `@acme/${project}`, version: '1.0.0', files: [] }));
    return { program: nodeProgram(), args: [toolPath('apps', 'node_modules/.bin/npm'), ...args], cwd, env: { HOME: cwd } };
  }

  await runOk(npm('library', member.key, 'publish'));
  await addRoute(doorward, ['path = "/@acme/*"', 'scopes = ["acme"]']);
  await runOk(npm('member', member.key, 'install', '@acme/library'));
  expect(readFileSync(path.join(folder, 'member/node_modules/@acme/library/package.json'), 'utf8')).toContain('"1.0.0"');
  expect((await run(npm('outsider', outsider.key, 'install', '@acme/library'))).stderr).toContain('E400');
});
