import { prepareBrowser, prepareNginx, preparePgbouncer, preparePostgres15 } from './programs.mjs';
import { prepareServer } from './prepare.mjs';
import { installPackages, installPythonPackages } from './steps.mjs';
import { runVitest } from './test-runners.mjs';

await prepareServer();
await installPackages('test/interop');
for (const name of ['mcp-1', 'mcp-2', 'fast-agent', 'schemathesis'])
  await installPythonPackages(`test/interop/.venv-${name}`, `test/interop/python/${name}.txt`);

const env = {
  CHROMIUM_PATH: prepareBrowser(),
  NGINX_PATH: prepareNginx(),
  PGBOUNCER_PATH: preparePgbouncer(),
  POSTGRES_15_PATH: preparePostgres15(),
};
runVitest(['interop', 'pooled'], env, process.argv.slice(2));
