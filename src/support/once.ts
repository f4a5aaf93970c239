/** Puts off work whose result may never be asked for, and then keeps the result. */
export function once<Result extends object>(work: () => Result): () => Result {
  let result: Result | undefined;
  return () => {
    result ??= work();
    return result;
  };
}

/** Keeps results by a key that JSON can hold. */
export class Memo<Result> {
  private readonly results = new Map<string, Result>();

  get(key: unknown, work: () => Result): Result {
    const text = JSON.stringify(key);
    if (!this.results.has(text)) this.results.set(text, work());
    return this.results.get(text) as Result;
  }
}
