import type { Page } from '@playwright/test';
import { call, expect, follow, press, rows, signIn, test } from './fixtures.ts';

const FILE = `tenant,name,key,scopes,expires_at
Example Co,Billing,legacy-billing-0123456789,read write,2090-01-31
Other Co,Search,legacy-search-0123456789,,
`;

function choose(page: Page, content: string): Promise<void> {
  return page.getByLabel('CSV file').setInputFiles({ name: 'keys.csv', mimeType: 'text/csv', buffer: Buffer.from(content) });
}

for (const javaScriptEnabled of [true, false]) {
  test.describe(`with JavaScript ${javaScriptEnabled ? 'on' : 'off'}`, () => {
    test.use({ javaScriptEnabled });

    test('a preview changes nothing, and the import makes the keys work', async ({ page, doorward }) => {
      await signIn(page, '/admin/keys');
      await follow(page, 'Import');
      await choose(page, FILE);
      await press(page, 'Preview');
      await expect(page.getByRole('status')).toHaveText('Ready to import 2 keys and create 2 new tenants.');
      await expect(rows(page, 'Billing')).toContainText('2090-01-31');
      expect(await page.content()).not.toContain('legacy-billing-0123456789');
      expect(await doorward.admin.list('/tenants')).toEqual([]);

      if (!javaScriptEnabled) await choose(page, FILE);
      await press(page, 'Import');
      await expect(page.getByRole('status')).toHaveText('Imported 2 keys and created 2 new tenants.');
      const response = await fetch(`${doorward.url}/api/me`, { headers: { 'x-api-key': 'legacy-search-0123456789' } });
      expect(response.status).toBe(200);
    });

    test('one ambiguous date names its line, and nothing is imported', async ({ page, doorward, expectedStatuses }) => {
      expectedStatuses.push(400);
      await signIn(page, '/admin/keys/import');
      await choose(page, `${FILE}Example Co,Late,legacy-late-0123456789,,03/04/2090\n`);
      await press(page, 'Import');
      await expect(page.locator('#import-result')).toContainText(/line 4.*03\/04\/2090/i);
      expect((await call(doorward, 'legacy-search-0123456789')).status).toBe(401);
      expect(await doorward.admin.list('/keys')).toEqual([]);
    });
  });
}

test('a large file shows its progress in rows', async ({ page, postgres, database }) => {
  const lines = Array.from({ length: 5000 }, (_, row) => `Tenant ${row % 10},Key ${row},legacy-key-0123456789-${row}`);
  // However fast the machine, the import then lasts long enough to be seen.
  await postgres.sql(
    `CREATE FUNCTION dawdle() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN PERFORM pg_sleep(1); RETURN NULL; END';
     CREATE TRIGGER dawdle AFTER INSERT ON doorward.api_keys EXECUTE FUNCTION dawdle()`,
    database,
  );
  await signIn(page, '/admin/keys/import');
  await choose(page, ['tenant,name,key', ...lines].join('\n'));
  await press(page, 'Import');
  await expect(page.getByRole('status')).toHaveText('Imported 5,000 keys and created 10 new tenants.');
  await expect(page.locator('#import-progress label')).toHaveText(/^[\d,]+ of 5,000 rows$/);
});
