import { bundle } from './bundle.mjs';
import { generate } from './generate.mjs';
import { stopWithParent } from './steps.mjs';

stopWithParent();
await generate();
await bundle('.dev/db', { db: 'dev/db.ts' });
await import(new URL('../.dev/db/db.js', import.meta.url).href);
