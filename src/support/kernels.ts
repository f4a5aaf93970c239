// Calls the WebAssembly kernels, for the wrappers that build/wrappers.ts makes. A loop over a whole mesh runs only a few
// times, mostly before a JavaScript engine has compiled it, so such loops are AssemblyScript, in the wasm/ folders. Their
// arrays are copied in and out, which costs a small part of any of them.

import type { NumberArray as Items } from './arrays.ts';
import { BASE64 } from './wasm/module.generated.js';
import { allocate, compile } from './webassembly.ts';

/** An array is copied in, unless it is marked `out`. Either mark has it copied back. */
type Argument = number | boolean | Items | [way: 'out' | 'inOut', items: Items] | { fields: Argument[] };
type ArrayKind = new (buffer: ArrayBuffer) => Items;
/** What a kernel returns, if that is no number: an array, or an object with these arrays as its fields. */
type ResultKind = ArrayKind | Record<string, ArrayKind>;

/** Growing a memory discards all optimized code that uses typed arrays, so it starts with enough for most meshes. */
const FIRST_BYTES = 2 ** 24;
/** A memory cannot shrink, so one that has grown past this is kept only until it is collected. */
const KEPT_BYTES = 2 ** 26;
const MOST_BYTES = 2 ** 32 - 2 ** 20;

function outOfMemory(): never {
  throw new RangeError('WebAssembly could not allocate more memory');
}

const bytesOf = ({ buffer, byteOffset, byteLength }: Items): Uint8Array =>
  new Uint8Array(buffer, byteOffset, byteLength);

const modules = new Map<string, WebAssembly.Module>();

export class Instance {
  private readonly memory: WebAssembly.Memory;
  readonly exported: Record<string, (...args: number[]) => number>;

  constructor(base64: string, bytes: number) {
    const module = modules.get(base64) ?? compile(base64);
    modules.set(base64, module);
    this.memory = allocate(Math.min(MOST_BYTES / 2, FIRST_BYTES + bytes), 'growing');
    // Only the build with bounds checks calls this.
    const abort = (message: number): never => {
      throw new WebAssembly.RuntimeError(new TextDecoder('utf-16le').decode(this.copyOf(message)));
    };
    const imports = { env: { memory: this.memory, abort }, arrays: { outOfMemory } };
    this.exported = new WebAssembly.Instance(module, imports).exports as Instance['exported'];
  }

  get bytes(): number {
    return this.memory.buffer.byteLength;
  }

  call(name: string, args: Argument[], kind?: ResultKind): unknown {
    try {
      const result = this.run(name, args);
      return kind ? this.read(result, kind) : result;
    } catch (error) {
      if (error instanceof WebAssembly.RuntimeError)
        error.message = `the kernel ${name} failed: ${error.message}`;
      throw error;
    }
  }

  private run(name: string, args: Argument[]): number {
    const { exported, memory } = this;
    exported.begin();
    const numbers = args.map((arg) => this.copyIn(arg));
    const result = exported[name](...numbers);
    args.forEach((arg, i) => {
      if (Array.isArray(arg))
        bytesOf(arg[1]).set(new Uint8Array(memory.buffer, numbers[i], arg[1].byteLength));
    });
    return result;
  }

  /** An object is laid out as AssemblyScript does it: a word for each field. */
  private copyIn(arg: Argument): number {
    if (typeof arg !== 'object') return Number(arg);
    if ('fields' in arg) return this.copyIn(new Uint32Array(arg.fields.map((field) => this.copyIn(field))));
    const items = Array.isArray(arg) ? arg[1] : arg;
    if (items.byteLength > MOST_BYTES) outOfMemory();
    const address = this.exported.reserve(items.byteLength) >>> 0;
    const room = new Uint8Array(this.memory.buffer, address, items.byteLength);
    if (arg[0] === 'out') room.fill(0);
    else room.set(bytesOf(items));
    return address;
  }

  private read(address: number, kind: ResultKind): unknown {
    if (typeof kind === 'function') return new kind(this.copyOf(address));
    const addresses = new Uint32Array(this.copyOf(address));
    return Object.fromEntries(
      Object.entries(kind).map(([field, of], i) => [field, this.read(addresses[i], of)]),
    );
  }

  private copyOf(address: number): ArrayBuffer {
    const [{ buffer }, first] = [this.memory, address >>> 0];
    return buffer.slice(first, first + new Uint32Array(buffer, first - 4, 1)[0]);
  }
}

let kept: Instance | WeakRef<Instance> | undefined;

// Named in a condition, BASE64 would be inlined there by the bundler, and so be in the bundle twice.
const newInstance = (): Instance => new Instance(BASE64, 0);

export function callKernel(name: string, args: Argument[], kind?: ResultKind): unknown {
  const instance = (kept instanceof WeakRef ? kept.deref() : kept) ?? newInstance();
  try {
    return instance.call(name, args, kind);
  } finally {
    kept = instance.bytes > KEPT_BYTES ? new WeakRef(instance) : instance;
  }
}

/** Kernels take typed arrays, and users may give plain ones. */
export const asReals = (values: ArrayLike<number>): Float64Array =>
  values instanceof Float64Array ? values : new Float64Array(values);

export const asIntegers = (values: ArrayLike<number>): Uint32Array | Int32Array =>
  values instanceof Uint32Array || values instanceof Int32Array ? values : new Uint32Array(values);
