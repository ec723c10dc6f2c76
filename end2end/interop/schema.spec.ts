// The JSON Schema of doorward.toml, as a real validator reads it.
import { globSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from '@playwright/test';
import { Ajv } from 'ajv';
import { parse } from 'smol-toml';

const ROOT = path.join(import.meta.dirname, '../..');
const read = (file: string) => readFileSync(path.join(ROOT, file), 'utf8');

const schema = JSON.parse(read('server/doorward.schema.json')) as object;
const validate = new Ajv({ strict: true, allErrors: true }).compile(schema);

/** Where the schema finds fault, as JSON pointers. */
function faults(toml: string): string[] {
  validate(parse(toml));
  return (validate.errors ?? []).map((error) => error.instancePath);
}

test('every sample in the docs and every example file is valid', () => {
  const pages = globSync(['README.md', 'docs/**/*.md'], { cwd: ROOT }).map(read);
  const blocks = pages.flatMap((page) => [...page.matchAll(/```toml\n(.*?)```/gs)].map((match) => match[1]));
  const files = globSync('{deploy,server/examples}/**/doorward.toml', { cwd: ROOT }).map(read);
  const samples = [...blocks.filter((block) => !block.includes('[dependencies]')), ...files];

  expect(samples.length).toBeGreaterThanOrEqual(10);
  for (const sample of samples) expect(faults(sample), sample).toEqual([]);
});

test('a variable may stand in any string, and unusual spellings are accepted', () => {
  for (const toml of [
    'upstream = "${URL}"',
    'max_stale = "${MINUTES}m"',
    'audit = { successes = "${MODE}", spool_limit = "${LIMIT}" }',
    'forward_auth.proxy = "${PROXY}"',
    'providers.app = { kind = "${KIND}", timeout = "1s" }',
    'routes = [{ path = "${PREFIX}/*", builtin = "${BUILTIN}", auth = "${PROVIDER}" }]',
    'max_stale = "1h 30 minutes"',
    'shutdown_timeout = "0"',
    'upstream = "HTTP://localhost"',
    'providers.supabase = { kind = "supabase" }',
  ]) {
    expect(faults(toml), toml).toEqual([]);
  }
});

test('unknown keys, missing keys and wrong values are flagged where they are', () => {
  for (const [toml, place] of [
    ['listne = "127.0.0.1:80"', ''],
    ['dev = true', ''],
    ['ip_block.treshold = 3', '/ip_block'],
    ['ip_block.threshold = -1', '/ip_block/threshold'],
    ['workers = "${WORKERS}"', '/workers'],
    ['max_stale = "30"', '/max_stale'],
    ['upstream = 3000', '/upstream'],
    ['public_url = "localhost:3000"', '/public_url'],
    ['audit.spool_limit = "1GB"', '/audit/spool_limit'],
    ['audit.when_full = "wait"', '/audit/when_full'],
    ['tls.cert = "cert.pem"', '/tls'],
    ['routes = [{ auth = "public" }]', '/routes/0'],
    ['routes = [{ path = "/a", auth = [] }]', '/routes/0/auth'],
    ['routes = [{ path = "/a", mcp = { tool = {} } }]', '/routes/0/mcp'],
    ['providers.app = { secret = "s" }', '/providers/app'],
    ['providers.app = { kind = "ldap" }', '/providers/app'],
    ['providers.app = { kind = "directus", jwks_url = "https://id.example.com" }', '/providers/app'],
    ['platforms.google = { client_id = "id", scope = [] }', '/platforms/google'],
  ]) {
    expect(faults(toml), toml).toContain(place);
  }
});
