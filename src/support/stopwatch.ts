/** Books time to named parts of a run, in seconds. */
export class Stopwatch<Part extends string> {
  private since = performance.now();

  constructor(readonly seconds: Record<Part, number>) {}

  /** Books the time since the last call. */
  book(part: Part): void {
    const now = performance.now();
    this.seconds[part] += (now - this.since) / 1000;
    this.since = now;
  }

  /** Books the time since the last call to nobody. */
  skip(): void {
    this.since = performance.now();
  }
}
