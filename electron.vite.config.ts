/** Builds the two Electron entry points. The interface has vite.config.ts, shared with the browser. */
import { defineConfig } from 'electron-vite';

export default defineConfig({
  main: {
    build: {
      outDir: 'dist/electron/main',
      lib: { entry: { index: 'main/electron/main.ts' }, formats: ['es'] },
      // Optional dependencies would be bundled, which native code cannot be.
      externalizeDeps: { include: ['sqlite3'] },
    },
  },
  preload: {
    build: {
      outDir: 'dist/electron/preload',
      // A sandboxed preload script cannot be an ES module.
      lib: { entry: { index: 'preload/index.ts' }, formats: ['cjs'] },
    },
  },
});
