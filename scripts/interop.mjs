import { join } from 'node:path';
import { installCondaPackages } from './conda.mjs';
import { prepareBrowser, prepareNginx, preparePgbouncer, preparePostgres15 } from './programs.mjs';
import { prepareServer } from './prepare.mjs';
import { installPackages, installPythonPackages, root, run, whenStale } from './steps.mjs';
import { runVitest } from './test-runners.mjs';

/** @returns {string} */
function prepareLlama() {
  return (
    process.env.LLAMA_SERVER_PATH ||
    join(installCondaPackages('test/interop/.venv-llama', ['llama.cpp==9222=cpu_*']), 'llama-server')
  );
}

/** @returns {Promise<string>} The path of all-MiniLM-L6-v2 as a GGUF file. */
async function prepareEmbeddingModel() {
  if (process.env.LLAMA_MODEL_PATH) return process.env.LLAMA_MODEL_PATH;
  const [folder, converter] = ['test/interop/.venv-gguf', 'test/interop/python/minilm_to_gguf.py'];
  const model = join(root, folder, 'all-MiniLM-L6-v2.gguf');
  await installPythonPackages(folder, 'test/interop/python/gguf.txt');
  await whenStale(`${folder}/.converted`, [converter], () =>
    run(join(root, folder, 'bin', 'python'), [converter, model]),
  );
  return model;
}

await prepareServer();
await installPackages('test/interop');
for (const name of ['mcp-1', 'mcp-2', 'fast-agent', 'schemathesis'])
  await installPythonPackages(`test/interop/.venv-${name}`, `test/interop/python/${name}.txt`);

const env = {
  CHROMIUM_PATH: prepareBrowser(),
  LLAMA_MODEL_PATH: await prepareEmbeddingModel(),
  LLAMA_SERVER_PATH: prepareLlama(),
  NGINX_PATH: prepareNginx(),
  PGBOUNCER_PATH: preparePgbouncer(),
  POSTGRES_15_PATH: preparePostgres15(),
};
runVitest(['interop', 'pooled'], env, process.argv.slice(2));
