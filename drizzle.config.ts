import { defineConfig } from 'drizzle-kit';

/** `npm run migrations` runs this once for each engine. */
process.env.ENGINE ??= 'sqlite';

export default defineConfig({
  dialect: process.env.ENGINE === 'postgres' ? 'postgresql' : 'sqlite',
  schema: './src/store/drizzle-kit.cjs',
  out: `./migrations/${process.env.ENGINE}`,
});
