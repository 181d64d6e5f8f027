/**
 * Ticks after one period, and from then on at whole multiples of it. Timers then share their wake-ups, which cost more
 * than most ticks do. Returns a function that stops it.
 */
export function repeat(periodMs: number, onTick: () => void): () => void {
  const stepMs = Math.max(1, periodMs);
  const tick = (): void => {
    const nowMs = performance.now();
    timer = setTimeout(tick, Math.ceil(stepMs * (Math.round(nowMs / stepMs) + 1) - nowMs));
    onTick();
  };
  let timer = setTimeout(tick, stepMs);
  return () => clearTimeout(timer);
}
