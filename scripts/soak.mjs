import { prepareServer } from './prepare.mjs';
import { runVitest } from './test-runners.mjs';

await prepareServer();
runVitest(['unit', 'guarantees'], { SOAK: '1' }, process.argv.slice(2));
