import { expect } from '@playwright/test';
import { python, startPython } from '../../services/python.ts';
import { runOk } from '../../support/process.ts';
import { newKey, test } from './fixtures.ts';

test('the Python MCP client calls tools with a key, and shows why a call was denied', async ({ own, protect }) => {
  const server = own(await startPython('mcp_tools', (port) => ['serve', port]));
  const doorward = await protect({ upstream: server.url, flags: ['--protect', 'mcp'], route: ['mcp = { tools = { erase = ["admin"] } }'] });
  const call = async (key: string) => (await runOk(python('mcp_tools', ['call', `${doorward.url}/mcp`, key]))).trimEnd().split('\n');
  const [admin, reader] = [await newKey(doorward, 'admin'), await newKey(doorward)];

  expect(await call(admin.key)).toEqual(["{'result': 'read'}", "{'result': 'erased'}"]);
  expect(await call(reader.key)).toEqual(["{'result': 'read'}", expect.stringMatching(/needs admin \(insufficient_scope, request \S+\)$/)]);
  await doorward.admin.revokeKey(reader.id);
  expect(await call(reader.key)).toEqual([expect.stringContaining('invalid_api_key')]);
});
