import { button, element } from './dom.js';

const SPEEDS = [0.05, 0.25, 1, 4];

/** Play, pause and scrub. */
export class Player {
  seconds = 0;
  private duration = 0;
  private isPlaying = false;
  private frameRequest = 0;
  private readonly playButton = button('Play', () => this.setPlaying(!this.isPlaying), { class: 'primary play' });
  private readonly scrubber = element('input', { type: 'range', min: 0, step: 0.01, value: 0, 'aria-label': 'Time' });
  private readonly clock = element('output', { class: 'clock', 'aria-live': 'off' });
  private readonly speed = element(
    'select',
    { 'aria-label': 'Playback speed' },
    ...SPEEDS.map((speed) => element('option', { value: speed }, `${speed}×`)),
  );
  readonly root = element('div', { class: 'player' }, this.playButton, this.scrubber, this.clock, this.speed);

  constructor(private readonly onTime: (seconds: number) => void) {
    this.speed.value = '1';
    this.scrubber.addEventListener('input', () => this.seek(this.scrubber.valueAsNumber));
  }

  setDuration(seconds: number): void {
    this.duration = seconds;
    this.scrubber.max = String(seconds);
  }

  seek(seconds: number): void {
    this.seconds = Math.max(0, Math.min(this.duration, seconds));
    this.scrubber.valueAsNumber = this.seconds;
    this.clock.textContent = `${this.seconds.toFixed(2)} s`;
    this.onTime(this.seconds);
  }

  private setPlaying(isPlaying: boolean): void {
    this.isPlaying = isPlaying;
    this.playButton.textContent = isPlaying ? 'Pause' : 'Play';
    cancelAnimationFrame(this.frameRequest);
    if (!isPlaying) return;
    if (this.seconds >= this.duration) this.seek(0);
    let lastMs = performance.now();
    const tick = () => {
      const nowMs = performance.now();
      this.seek(this.seconds + ((nowMs - lastMs) / 1000) * Number(this.speed.value));
      lastMs = nowMs;
      if (this.seconds >= this.duration) this.setPlaying(false);
      else this.frameRequest = requestAnimationFrame(tick);
    };
    this.frameRequest = requestAnimationFrame(tick);
  }
}
