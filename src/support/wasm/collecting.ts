// AssemblyScript. What ../kernels.ts needs of a module whose arrays stay in its memory from call to call.
import { addressOf, bytes, collectGarbage } from './arrays';

export function begin(): void {
  collectGarbage();
}

export function reserve(count: i32): usize {
  return addressOf(bytes(count));
}
