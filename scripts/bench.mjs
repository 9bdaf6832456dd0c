import { bundle } from './bundle.mjs';
import { prepareServer } from './prepare.mjs';

await prepareServer();
await bundle('bench/dist', { main: 'bench/main.ts' }, { packages: 'external' });
await import(new URL('../bench/dist/main.js', import.meta.url).href);
