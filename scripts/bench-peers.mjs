// Installs the servers that the benchmarks compare against, apart from the product.
import { join } from 'node:path';
import { installCondaPackages } from './conda.mjs';
import { installPackages, installPythonPackages } from './steps.mjs';

// Only one benchmark needs pgvector, and asks for it by name, with a folder to install it under. Another asks for markitdown.
const [peer, folder] = process.argv.slice(2);
if (peer === 'pgvector') {
  if (!folder) throw new Error('Name the folder to install pgvector under.');
  installCondaPackages(join(folder, 'pgvector'), ['postgresql==18.6', 'pgvector==0.8.1']);
} else if (peer === 'markitdown') {
  await installPythonPackages('bench/peers/.venv-markitdown', 'bench/peers/markitdown.txt');
} else {
  await installPackages('bench/peers');
  await installPythonPackages('bench/peers/.venv', 'bench/peers/requirements.txt');
}
