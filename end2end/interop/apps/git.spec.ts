import { randomBytes } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect } from '@playwright/test';
import { git, startGitServer } from '../../services/git.ts';
import { run, runOk } from '../../support/process.ts';
import { newKey, test } from './fixtures.ts';

test('git clones and pushes with a key as its password, until the key is revoked', async ({ folder, own, protect }) => {
  await runOk(git(folder, 'init', '--bare', 'project.git'));
  const doorward = await protect({ upstream: own(await startGitServer(folder)).url, route: ['challenge = "basic"'] });
  const { id, key } = await newKey(doorward);
  const remote = `http://git:${key}@127.0.0.1:${doorward.port}/project.git`;
  const work = path.join(folder, 'first');
  // Above 1 MiB, git sends a push in chunks.
  const content = randomBytes(2 << 20);

  await runOk(git(folder, 'clone', remote, 'first'));
  writeFileSync(path.join(work, 'file'), content);
  await runOk(git(work, 'add', 'file'));
  await runOk(git(work, 'commit', '--message', 'Add a file'));
  await runOk(git(work, 'push', 'origin', 'HEAD:main'));
  await runOk(git(folder, 'clone', remote, 'second'));
  expect(readFileSync(path.join(folder, 'second/file')).equals(content)).toBe(true);

  await doorward.admin.revokeKey(id);
  expect((await run(git(work, 'fetch'))).stderr).toContain('Authentication failed');
});
