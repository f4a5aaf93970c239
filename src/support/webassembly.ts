import { EquimapError } from '../messages.ts';
import { textBytes } from './bytes.ts';

export const PAGE_BYTES = 2 ** 16;
/** If this much cannot be had, it is addresses that have run out, and not memory. */
const SURELY_AVAILABLE = 2 ** 27;

// Node's own decoder spares a millisecond or two of every start.
export const compile = (base64: string): WebAssembly.Module =>
  new WebAssembly.Module(globalThis.Buffer?.from(base64, 'base64') ?? textBytes(atob(base64)));

export function allocate(bytes: number, kind: 'fixed' | 'growing'): WebAssembly.Memory {
  const pages = Math.ceil(bytes / PAGE_BYTES);
  try {
    return new WebAssembly.Memory({ initial: pages, maximum: kind === 'fixed' ? pages : undefined });
  } catch (cause) {
    if (bytes > SURELY_AVAILABLE) throw cause;
    throw new EquimapError(
      'LIMIT_EXCEEDED',
      'WebAssembly could not reserve its 10 GB of addresses, which it does not fill; ' +
        'if "ulimit -v" is set, lift it, or run Node with --disable-wasm-trap-handler',
      { cause },
    );
  }
}
