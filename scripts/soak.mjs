import { prepareServer } from './prepare.mjs';
import { runVitest } from './test-runners.mjs';

await prepareServer();
const files = process.argv.length > 2 ? process.argv.slice(2) : ['lib/', 'test/guarantees/'];
runVitest(['unit', 'quick', 'full'], { SOAK: '1' }, files);
