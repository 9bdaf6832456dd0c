// Installs the servers that the benchmarks compare against, apart from the product.
import { installPackages, installPythonPackages } from './steps.mjs';

await installPackages('bench/peers');
await installPythonPackages('bench/peers/.venv', 'bench/peers/requirements.txt');
