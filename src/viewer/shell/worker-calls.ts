// Calling functions in a worker. Calls, progress and results share one port, so they arrive in order.

// biome-ignore lint/suspicious/noExplicitAny: the only constraint that every function satisfies
type Functions = Record<string, (input: any, report: (progress: any) => void) => unknown>;

type ProgressOf<Call extends Functions[string]> = Parameters<Parameters<Call>[1]>[0];

type Reply = { id: number } & ({ progress: unknown } | { result: unknown } | { failure: string });

interface Pending {
  resolve(result: never): void;
  reject(error: Error): void;
  onProgress?(progress: never): void;
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

/** In a worker: answers calls to `functions`. */
export function answerCalls(functions: Functions): void {
  addEventListener('message', async ({ data: { id, name, input } }) => {
    try {
      postMessage({ id, result: await functions[name](input, (progress) => postMessage({ id, progress })) });
    } catch (error) {
      postMessage({ id, failure: messageOf(error) });
    }
  });
}

/** On the page: a worker that runs `answerCalls`. */
export class WorkerCalls<Api extends Functions> {
  private readonly pending = new Map<number, Pending>();
  private nextId = 0;
  private ended?: Error;

  constructor(private readonly worker: Worker) {
    worker.addEventListener('message', ({ data }: MessageEvent<Reply>) => this.receive(data));
    const fail = (cause: string): void => this.end(new Error(`The background worker stopped: ${cause}`));
    worker.addEventListener('error', (event) =>
      fail(event.message || 'it could not be loaded. Reload the page.'),
    );
    worker.addEventListener('messageerror', () => fail('its answer did not fit in memory.'));
  }

  call<Name extends keyof Api>(
    name: Name,
    input: Parameters<Api[Name]>[0],
    onProgress?: (progress: ProgressOf<Api[Name]>) => void,
  ): Promise<Awaited<ReturnType<Api[Name]>>> {
    return new Promise((resolve, reject) => {
      if (this.ended) throw this.ended;
      const id = this.nextId++;
      this.worker.postMessage({ id, name, input });
      this.pending.set(id, { resolve, reject, onProgress });
    });
  }

  /** Stops the worker and rejects every call that is still open. */
  end(reason: Error = new DOMException('The work was cancelled.', 'AbortError')): void {
    this.ended ??= reason;
    this.worker.terminate();
    for (const { reject } of this.pending.values()) reject(reason);
    this.pending.clear();
  }

  private receive(reply: Reply): void {
    const pending = this.pending.get(reply.id);
    if ('progress' in reply) {
      pending?.onProgress?.(reply.progress as never);
      return;
    }
    this.pending.delete(reply.id);
    if ('failure' in reply) pending?.reject(new Error(reply.failure));
    else pending?.resolve(reply.result as never);
  }
}

export const isCancellation = (error: unknown): boolean =>
  error instanceof DOMException && error.name === 'AbortError';
