import { expect } from '@playwright/test';
import { MODEL_KEY, startModels } from '../../services/models.ts';
import { python } from '../../services/python.ts';
import { Process } from '../../support/process.ts';
import { waitFor } from '../../support/wait.ts';
import { newKey, test } from './fixtures.ts';

const SDKS = [
  { sdk: 'openai', line: 'headers = { Authorization = "Bearer ${MODEL_KEY}" }' },
  { sdk: 'anthropic', line: 'headers = { X-Api-Key = "${MODEL_KEY}" }' },
];

for (const { sdk, line } of SDKS) {
  test(`the ${sdk} SDK calls and streams with a Doorward key, while the upstream gets its own`, async ({ own, protect }) => {
    const models = own(await startModels());
    const doorward = await protect({ upstream: models.url, route: [line], env: { MODEL_KEY } });
    const { key } = await newKey(doorward);

    const client = own(new Process(python(`${sdk}_client`, [doorward.url, key])));
    // The stream is still open here, so a proxy that buffers would never deliver this piece.
    await waitFor('the first piece', () => client.logs().includes('first\n') || !client.running);
    models.finishStreams();
    const { stdout, stderr } = await client.exited;
    expect(stdout, stderr).toBe('whole\nfirst\nlast\n');
    expect(JSON.stringify(models.received)).not.toContain(key);
    expect(doorward.logs()).not.toContain(MODEL_KEY);
  });
}
