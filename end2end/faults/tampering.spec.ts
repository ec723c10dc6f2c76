import { expect } from '@playwright/test';
import { test } from './rig/cluster.ts';
import { count, figure, secondsSince, sized } from './rig/figures.ts';

test('audit verify finds and locates an edited row, a deleted row and a deleted batch', async ({ cluster }) => {
  const load = await cluster.load({ requests: sized(200_000, 3000), connections: 8, tallyOnly: true }).done;
  await cluster.expectAudited(load);
  const verify = () => cluster.nodes[1].cli('audit', 'verify');
  const start = performance.now();
  expect(await verify()).toMatchObject({ code: 0 });
  const took = secondsSince(start);

  const last = await cluster.number('SELECT max(seq) FROM doorward.audit_batches');
  const [early, middle, late] = [3, Math.ceil(last / 2) + 1, last];
  expect(new Set([early, middle, late]).size).toBe(3);
  const firstRow = (batch: number) => cluster.number(`SELECT first_id FROM doorward.audit_batches WHERE seq = ${batch}`);
  const [edited, deleted] = [await firstRow(early), await firstRow(late)];
  await cluster.postgres.sql(`
    SET search_path = doorward;
    UPDATE audit_events SET ip = '192.0.2.1' WHERE id = ${edited};
    DELETE FROM audit_events WHERE id = ${deleted};
    DELETE FROM audit_events WHERE id >= ${await firstRow(middle)} AND id < ${await firstRow(middle + 1)};
    DELETE FROM audit_batches WHERE seq = ${middle}`);

  const { code, stdout, stderr } = await verify();
  expect(code).toBe(6);
  expect((stdout + stderr).match(/row \d+ in batch \d+ was \w+|batch \d+ is missing|belongs to no batch/g)).toEqual([
    `row ${edited} in batch ${early} was edited`,
    `batch ${middle} is missing`,
    `row ${deleted} in batch ${late} was deleted`,
  ]);
  figure(
    '`doorward audit verify`',
    `${count(load.sent)} rows in ${took}; an edited row, a deleted row and a deleted batch each named by number`,
  );
});
