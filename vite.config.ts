import { defineConfig } from 'vite';

/** Builds the console. Its links are relative, so it also works under a proxy's path. */
export default defineConfig({
  root: 'src/console',
  base: './',
  logLevel: 'warn',
  build: { outDir: '../../dist/console', emptyOutDir: true, assetsInlineLimit: 0 },
});
