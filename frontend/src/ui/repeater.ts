// Runs something again and again while its element is on screen and the tab is visible.
import type { ReactiveController, ReactiveControllerHost } from "lit";

export class Repeater implements ReactiveController {
  private timer?: number;
  private round = 0;

  constructor(
    host: ReactiveControllerHost,
    private readonly pause: number,
    private readonly work: () => Promise<void> | void,
  ) {
    host.addController(this);
  }

  hostConnected(): void {
    this.restart();
  }

  hostDisconnected(): void {
    this.round++;
    clearTimeout(this.timer);
  }

  restart(delay = 0): void {
    this.hostDisconnected();
    const round = this.round;
    const run = async () => {
      const began = performance.now();
      if (!document.hidden) await this.work();
      // It rests twice as long as it took, so it never has more than a third of the line.
      const rest = Math.max(this.pause, 2 * (performance.now() - began));
      if (round === this.round) this.timer = window.setTimeout(() => void run(), rest);
    };
    this.timer = window.setTimeout(() => void run(), delay);
  }
}
