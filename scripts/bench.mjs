import { bundle, prepareServer } from './prepare.mjs';

await prepareServer();
await bundle({ main: 'bench/main.ts' }, 'bench/dist');
await import(new URL('../bench/dist/main.js', import.meta.url).href);
