import { defineConfig } from '@playwright/test';
import { locateProgram } from './support/programs.ts';

export default defineConfig({
  // Tests start whole servers, and the fault tests measure: they get the machine one at a time.
  workers: 1,
  forbidOnly: Boolean(process.env.CI),
  reporter: 'list',
  timeout: 180_000,
  expect: { timeout: 20_000 },
  use: {
    trace: 'retain-on-failure',
    launchOptions: {
      executablePath: process.env.CHROMIUM_BIN || locateProgram('chromium', 'chromium-browser', 'google-chrome'),
      args: [
        '--disable-background-networking',
        '--disable-component-update',
        '--disable-quic',
        '--disable-sync',
        '--no-first-run',
      ],
    },
  },
  projects: [
    { name: 'dashboard', testDir: 'dashboard' },
    { name: 'interop', testDir: 'interop' },
    { name: 'faults', testDir: 'faults', timeout: 600_000 },
  ],
});
