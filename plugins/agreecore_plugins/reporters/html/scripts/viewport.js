// The part of a session that is in view.

const CLOCK_STEPS = [0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30, 60, 120, 300, 600,
  900, 1800, 3600, 7200, 21600, 43200];

class Viewport {
  constructor(first, last, timed) {
    this.timed = timed;
    this.narrowest = timed ? 0.02 : 4;
    this.first = first;
    this.last = Math.max(last, first + (timed ? 1 : 4));
    this.show(this.first, this.last);
  }

  get span() {
    return this.end - this.start;
  }

  show(start, end) {
    const span = Math.min(Math.max(end - start, this.narrowest), this.last - this.first);
    this.start = Math.max(Math.min((start + end - span) / 2, this.last - span), this.first);
    this.end = this.start + span;
  }

  /** Magnifies, keeping the moment `around` where it is. */
  zoom(factor, around = this.start + this.span / 2) {
    const scale = Math.max(1 / factor, this.narrowest / this.span);
    this.show(around - (around - this.start) * scale, around + (this.end - around) * scale);
  }

  pan(by) {
    this.show(this.start + by, this.end + by);
  }

  centre(moment) {
    this.pan(moment - this.start - this.span / 2);
  }

  /** At most about `most` round moments in view. */
  ticks(most) {
    const least = this.span / most;
    const power = 10 ** Math.max(Math.floor(Math.log10(this.timed ? least / 86400 : least)), 0);
    const steps = [1, 2, 5, 10].map((step) => step * power * (this.timed ? 86400 : 1));
    const step = [...(this.timed ? CLOCK_STEPS : []), ...steps].find((size) => size >= least);
    const from = Math.ceil(this.start / step);
    return Array.from({ length: Math.floor(this.end / step) - from + 1 }, (_, at) => (from + at) * step);
  }
}
