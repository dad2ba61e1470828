import { defineConfig } from 'vitest/config';

const shared = { setupFiles: 'test/support/setup.ts', testTimeout: 60_000 };

/** The store's contract and the HTTP tests run on both engines. */
const postgres = {
  ...shared,
  name: 'postgres',
  env: { TEST_ENGINE: 'postgres' },
  include: ['test/{features,http,store}/**/*.test.ts', 'test/release/{data,upgrade}.test.ts'],
  exclude: ['test/store/{sqlite,postgres,copy}.test.ts'],
};

export default defineConfig({
  test: {
    globalSetup: 'test/support/global-setup.ts',
    maxWorkers: 2,
    projects: [
      { test: { ...shared, name: 'sqlite' } },
      ...(process.env.TEST_DATABASE_URL ? [{ test: postgres }] : []),
    ],
  },
});
