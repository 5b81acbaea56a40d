/** Calls from a page to a worker, or from one worker to another. */
import { InputError } from '../../input-error.js';
import type { Watcher } from '../../jobs/watcher.js';

/** What a worker can do, by name. */
export type Handlers = Record<string, (request: never, watcher: Watcher<never>) => unknown>;

type ProgressOf<Handler> = Handler extends (request: never, watcher: Watcher<infer Progress>) => unknown
  ? Progress
  : never;
type Call = { id: number; name: string; request: never } | 'stop';
type Reply = { id: number } & ({ progress: never } | { answer: never } | { error: string; isInput: boolean });

export function serve(handlers: Handlers): void {
  const stop = new AbortController();
  self.onmessage = async ({ data }: MessageEvent<Call>) => {
    if (data === 'stop') return stop.abort();
    const { id, name, request } = data;
    const onProgress = (progress: unknown) => self.postMessage({ id, progress });
    try {
      self.postMessage({ id, answer: await handlers[name](request, { onProgress, signal: stop.signal }) });
    } catch (error) {
      self.postMessage({ id, error: (error as Error).message, isInput: error instanceof InputError });
    }
  };
}

export class JobWorker<Jobs extends Handlers> {
  private readonly worker: Worker;
  private readonly waiting = new Map<number, (reply: Reply) => void>();
  private calls = 0;

  /** `url` is from `urlOf`. */
  constructor(url: string) {
    this.worker = new Worker(url);
    this.worker.onmessage = ({ data }: MessageEvent<Reply>) => this.waiting.get(data.id)?.(data);
    this.worker.onerror = ({ message }) =>
      this.waiting.forEach((settle, id) =>
        settle({ id, error: message ?? 'a worker could not start', isInput: false }),
      );
  }

  call<Name extends keyof Jobs>(
    name: Name,
    request: Parameters<Jobs[Name]>[0],
    onProgress?: (progress: ProgressOf<Jobs[Name]>) => void,
  ): Promise<Awaited<ReturnType<Jobs[Name]>>> {
    const id = this.calls++;
    this.worker.postMessage({ id, name, request });
    return new Promise((resolve, reject) =>
      this.waiting.set(id, (reply) => {
        if ('progress' in reply) return onProgress?.(reply.progress);
        this.waiting.delete(id);
        return 'answer' in reply
          ? resolve(reply.answer)
          : reject(new (reply.isInput ? InputError : Error)(reply.error));
      }),
    );
  }

  /** Its job answers early, with the best that it has. */
  stop(): void {
    this.worker.postMessage('stop');
  }

  /** Its calls are never answered. */
  end(): void {
    this.worker.terminate();
  }
}

export const urlOf = (source: string) => URL.createObjectURL(new Blob([source], { type: 'text/javascript' }));
