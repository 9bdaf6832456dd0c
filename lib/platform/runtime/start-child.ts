import { fork, type ChildProcess } from 'node:child_process';
import { builtFile } from '@/lib/platform/config/package-root';
import { logFailure } from './log';

/** Its output is dropped, since libraries print what they read. It gets only `env`, since ours holds secrets. */
export function startChild(name: string, args: string[], execArgv: string[], env = {}): ChildProcess {
  return fork(builtFile(`${name}.js`), args, {
    execArgv,
    serialization: 'advanced',
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    env: { NODE_ENV: 'production', ...env },
  }).on('error', (error) => logFailure('a child process failed', error, { child: name }));
}
