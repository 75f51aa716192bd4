// A program's line, with corners that can be dragged, or moved by the arrow keys.
import { html, nothing, type PropertyValues } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import { formatDuration, formatNumber, t } from "../texts";
import "../ui/chart";
import type { Chart, Series } from "../ui/chart";
import { Part } from "../ui/element";
import type { Corner } from "./types";

/** What did not move is left out, so that a typed value stays exact. */
export interface Move {
  row: number;
  is_hold: boolean;
  target?: number;
  minutes?: number;
  /** The ramp's change in value, for working out its rate. */
  rise: number;
}

const DEAD_ZONE = 6;
const ARROWS: Record<string, [number, number] | undefined> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};

@customElement("rs-program-plot")
export class ProgramPlot extends Part {
  @property({ attribute: false }) corners: Corner[] = [];
  @property() unit = "";
  @property({ attribute: false }) current?: number;
  @state() private drag?: {
    x: number;
    y: number;
    corner: Corner;
    before: Corner;
    movesX?: boolean;
    movesY?: boolean;
  };
  private series: Series[] = [];

  private get plot() {
    return this.querySelector<Chart>("rs-chart")?.plot;
  }

  protected override willUpdate(changed: PropertyValues): void {
    if (changed.has("corners")) {
      const points = this.corners.map(({ minute, value }): [number, number] => [minute, value]);
      this.series = [{ label: t("plan"), points, isPlan: true }];
    }
  }

  protected override render() {
    return html`
      <rs-chart
        axis="minutes"
        height="260"
        .series=${this.series}
        .unit=${this.unit}
        ?frozen=${Boolean(this.drag)}
        @drawn=${() => this.requestUpdate()}
      ></rs-chart>
      ${this.corners.map((corner, index) => this.handle(corner, this.corners[index - 1]))}
    `;
  }

  private handle(corner: Corner, before?: Corner) {
    const { plot } = this;
    if (!plot || !before || corner.row === null) return nothing;
    const left = plot.over.offsetLeft + plot.valToPos(corner.minute, "x");
    const top = plot.over.offsetTop + plot.valToPos(corner.value, "y");
    const label = t(corner.is_hold ? "corner_hold" : "corner_ramp", {
      step: corner.row + 1,
      value: `${formatNumber(corner.value)} ${this.unit}`,
      time: formatDuration(corner.minute),
    });
    return html`<button
      class="handle ${corner.row === this.current ? "current" : ""}"
      style="left: ${Math.min(left, plot.width - 12)}px; top: ${top}px"
      aria-label=${label}
      title=${label}
      @pointerdown=${(event: PointerEvent) => {
        (event.target as Element).setPointerCapture(event.pointerId);
        this.drag = { x: event.clientX, y: event.clientY, corner, before };
      }}
      @pointermove=${(event: PointerEvent) => this.dragged(event)}
      @lostpointercapture=${() => (this.drag = undefined)}
      @keydown=${(event: KeyboardEvent) => {
        const [right = 0, up = 0] = ARROWS[event.key] ?? [];
        if (!right && !up) return;
        event.preventDefault();
        this.moveTo(
          corner,
          before,
          right ? corner.minute + right : undefined,
          up ? corner.value + up : undefined,
        );
      }}
    ></button>`;
  }

  private dragged({ clientX, clientY }: PointerEvent): void {
    const { drag, plot } = this;
    if (!drag || !plot) return;
    drag.movesX ||= Math.abs(clientX - drag.x) > DEAD_ZONE;
    drag.movesY ||= Math.abs(clientY - drag.y) > DEAD_ZONE;
    const area = plot.over.getBoundingClientRect();
    const value = plot.posToVal(Math.min(Math.max(clientY - area.top, 0), area.height), "y");
    const span = plot.posToVal(0, "y") - plot.posToVal(area.height, "y");
    const grain = 10 ** Math.floor(Math.log10(span / 50));
    this.moveTo(
      drag.corner,
      drag.before,
      drag.movesX ? plot.posToVal(clientX - area.left, "x") : undefined,
      drag.movesY ? Math.round(value / grain) * grain : undefined,
    );
  }

  private moveTo(
    { row, is_hold, value }: Corner,
    before: Corner,
    minute?: number,
    target?: number,
  ): void {
    if (row === null || (minute === undefined && target === undefined)) return;
    const minutes =
      minute === undefined ? undefined : Math.max(1, Math.round(minute - before.minute));
    const detail: Move = { row, is_hold, target, minutes, rise: (target ?? value) - before.value };
    this.dispatchEvent(new CustomEvent("moved", { detail }));
  }
}
