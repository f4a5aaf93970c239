import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { attempt } from '../messages.ts';
import { STOP_SIGNALS } from './exit.ts';

// To spare bounds checks, V8 reserves 10 GB of addresses for each WebAssembly memory. Clusters limit addresses
// with `ulimit -v`, and the flag that turns the reservation off can only be given when Node starts.
const FLAG = '--disable-wasm-trap-handler';

export function isAddressLimited(): boolean {
  if (`${process.execArgv} ${process.env.NODE_OPTIONS}`.includes(FLAG)) return false;
  return /^Max address space +\d/m.test(attempt(() => readFileSync('/proc/self/limits', 'utf8')) ?? '');
}

/** Runs this command again in a Node that reserves nothing, and ends as that does. */
export function restartWithoutReservation(): void {
  const args = [FLAG, ...process.execArgv, ...process.argv.slice(1)];
  const child = spawn(process.execPath, args, { stdio: 'inherit' });
  for (const signal of STOP_SIGNALS) process.on(signal, () => child.kill(signal));
  child.on('exit', (code, signal) => {
    if (!signal) process.exit(code);
    process.removeAllListeners(signal);
    process.kill(process.pid, signal);
  });
}
