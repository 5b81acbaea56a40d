import { useSignal } from '@preact/signals';
import type { ComponentChildren } from 'preact';
import { useRef } from 'preact/hooks';
import { clamp } from '../../../src/arithmetic.js';
import type { Point } from '../../track/geometry.js';
import { keyAxis } from '../parts.js';

export interface Box extends Point {
  width: number;
  height: number;
}

/** Something on the board that can be taken hold of, by pointer or by keyboard. */
export interface Handle {
  at: Point;
  label: string;
  text: string;
  kind?: string;
  /** Returns what moves it. */
  grab(): (to: Point) => void;
  remove?(): void;
}

interface BoardProps {
  /** With y down. */
  box: Box;
  label: string;
  handles?: Handle[];
  /** What an arrow key moves a handle by. With Shift it is ten times that. */
  step?: number;
  onDragging?(isDragging: boolean): void;
  onPoint?(at: Point): void;
  children: ComponentChildren;
}

/** A click wobbles by less than this. */
const LEAST_DRAG_PIXELS = 3;

/** A drawing with handles on it. They are buttons, which keeps them one size however large the drawing is. */
export function Board({ box: wanted, label, handles = [], step = 1, onDragging, onPoint, children }: BoardProps) {
  const frame = useRef<HTMLDivElement>(null);
  // The view holds still during a drag, or the handle would run from the pointer.
  const held = useSignal<Box | null>(null);
  const box = held.value ?? wanted;
  const pointAt = ({ clientX, clientY }: MouseEvent) => {
    const { left, top, width, height } = (frame.current as Element).getBoundingClientRect();
    return {
      x: box.x + box.width * clamp((clientX - left) / width, 0, 1),
      y: box.y + box.height * clamp((clientY - top) / height, 0, 1),
    };
  };
  const drag = (down: PointerEvent, handle: Handle) => {
    held.value = box;
    onDragging?.(true);
    const move = handle.grab();
    const ended = new AbortController();
    let hasLeft = false;
    const onMove = (event: PointerEvent) => {
      hasLeft ||= Math.hypot(event.clientX - down.clientX, event.clientY - down.clientY) > LEAST_DRAG_PIXELS;
      if (hasLeft) move(pointAt(event));
    };
    const onEnd = () => {
      ended.abort();
      held.value = null;
      onDragging?.(false);
    };
    addEventListener('pointermove', onMove, ended);
    for (const type of ['pointerup', 'pointercancel']) addEventListener(type, onEnd, ended);
  };
  const press = (event: KeyboardEvent, { at, grab, remove }: Handle) => {
    const along = (less: string, more: string) => keyAxis(event, less, more) * step * (event.shiftKey ? 10 : 1);
    if (event.key.startsWith('Arrow'))
      grab()({ x: at.x + along('ArrowLeft', 'ArrowRight'), y: at.y + along('ArrowUp', 'ArrowDown') });
    else if (event.key === 'Enter' || event.key === ' ') grab();
    else if (event.key === 'Delete' || event.key === 'Backspace') remove?.();
    else return;
    event.preventDefault();
  };
  return (
    <div class="board" ref={frame} style={{ '--aspect': box.width / box.height }}>
      <svg
        role="img"
        aria-label={label}
        viewBox={`${box.x} ${box.y} ${box.width} ${box.height}`}
        class={onPoint && 'pointable'}
        onClick={(event) => onPoint?.(pointAt(event))}
      >
        {children}
      </svg>
      {handles.map((handle) => (
        <button
          key={handle.label}
          class={`handle ${handle.kind ?? ''}`}
          aria-label={handle.label}
          title={handle.label}
          style={{
            left: `${(100 * (handle.at.x - box.x)) / box.width}%`,
            top: `${(100 * (handle.at.y - box.y)) / box.height}%`,
          }}
          onPointerDown={(event) => drag(event, handle)}
          onKeyDown={(event) => press(event, handle)}
        >
          {handle.text}
        </button>
      ))}
    </div>
  );
}
