/** Puts off work whose result may never be asked for, and then keeps the result. */
export function once<Value>(make: () => Value): () => Value {
  let made: [Value] | undefined;
  return () => {
    made ??= [make()];
    return made[0];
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
