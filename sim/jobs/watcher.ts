export interface Watcher<Progress> {
  onProgress(progress: Progress): void;
  /** Ends the job early, with the best that it has. */
  readonly signal?: AbortSignal;
}
