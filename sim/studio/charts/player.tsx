import { signal, useSignal } from '@preact/signals';
import { useEffect } from 'preact/hooks';

const SPEEDS = [0.05, 0.25, 1, 4];

/** The moment of a run that is shown. */
export class Playback {
  readonly seconds = signal(0);
  readonly isPlaying = signal(false);

  showMoment(seconds: number): void {
    this.isPlaying.value = false;
    this.seconds.value = seconds;
  }

  /** For what plays unasked, which not everybody wants. */
  autoplay(): void {
    this.seconds.value = 0;
    this.isPlaying.value = !matchMedia('(prefers-reduced-motion: reduce)').matches;
  }
}

/** Play, pause and scrub. With `repeats`, the end leads back to the start. */
export function Player({ playback, duration, repeats }: { playback: Playback; duration: number; repeats: boolean }) {
  const { seconds, isPlaying } = playback;
  const speed = useSignal(1);
  useEffect(() => {
    if (!isPlaying.value) return undefined;
    if (seconds.value >= duration) seconds.value = 0;
    let lastMs = performance.now();
    let request = requestAnimationFrame(function tick() {
      const nowMs = performance.now();
      const next = seconds.value + ((nowMs - lastMs) / 1000) * speed.value;
      lastMs = nowMs;
      if (next >= duration && !repeats) return playback.showMoment(duration);
      seconds.value = next >= duration ? 0 : next;
      request = requestAnimationFrame(tick);
    });
    return () => cancelAnimationFrame(request);
  }, [isPlaying.value, duration, repeats]);
  return (
    <div class="player">
      <button class="primary play" onClick={() => (isPlaying.value = !isPlaying.value)}>
        {isPlaying.value ? 'Pause' : 'Play'}
      </button>
      <input
        type="range"
        aria-label="Time"
        min={0}
        max={duration}
        step={0.01}
        value={seconds.value}
        onInput={({ currentTarget }) => playback.showMoment(currentTarget.valueAsNumber)}
      />
      <span class="clock">{Math.min(duration, seconds.value).toFixed(2)} s</span>
      <select
        aria-label="Playback speed"
        value={speed.value}
        onChange={({ currentTarget }) => (speed.value = Number(currentTarget.value))}
      >
        {SPEEDS.map((factor) => (
          <option value={factor}>{factor}×</option>
        ))}
      </select>
    </div>
  );
}
