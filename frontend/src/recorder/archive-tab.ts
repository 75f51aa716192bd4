// The recorder's own archive, as a chart and as a file.
import { mdiChartLine, mdiDownload } from "@mdi/js";
import { html, nothing } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import { call, job } from "../api";
import { formatDuration, formatTime, t } from "../texts";
import type { Instrument, Point, TextFile } from "../types";
import { Activity } from "../ui/activity";
import "../ui/chart";
import type { Series } from "../ui/chart";
import { confirm } from "../ui/dialog";
import { Part } from "../ui/element";
import { saveText } from "../ui/files";
import { choice } from "../ui/inputs";
import { button, card, empty, notice } from "../ui/parts";

interface Archive extends TextFile {
  points: Point[];
  unit: string;
  in_other_units: number;
  clock_drift: number | null;
}

const HOURS = [1, 6, 24, 72];
const WRONG_CLOCK = 120;

@customElement("rs-archive")
export class ArchiveTab extends Part {
  @property({ attribute: false }) instrument!: Instrument;
  @state() private archive?: Archive;
  private series: Series[] = [];
  private hours = 6;
  private readonly reading = new Activity(this, "reads");

  protected override render() {
    const { archive, reading } = this;
    const periods = HOURS.map((hours): [string, string] => [
      String(hours),
      t("last_hours", { hours }),
    ]);
    return card(
      t("archive"),
      html`
        <div class="toolbar">
          ${choice(t("period"), String(this.hours), [...periods, ["0", t("whole_archive")]], {
            onChange: (hours) => (this.hours = +hours),
          })}
          ${
            reading.busy
              ? button(t("stop"), () => reading.cancel())
              : button(t("read_archive"), () => this.read(), {
                  kind: archive ? undefined : "primary",
                })
          }
          ${
            archive?.points.length
              ? button(t("download_csv"), () => saveText(archive), {
                  kind: "primary",
                  icon: mdiDownload,
                })
              : nothing
          }
        </div>
        ${reading.status(t("reading_archive"))}
        ${archive ? this.result(archive) : reading.busy ? nothing : empty(mdiChartLine, t("archive_unread"), t("archive_text"))}
      `,
    );
  }

  private result({ points, unit, in_other_units: count, clock_drift }: Archive) {
    const [first, last] = [points[0], points.at(-1)];
    const drift = Math.abs(clock_drift ?? 0);
    return html`
      ${
        drift > WRONG_CLOCK
          ? notice(
              "warning",
              t("clock_wrong", { duration: formatDuration(drift / 60) }),
              button(t("set_clock"), () => this.setClock()),
            )
          : nothing
      }
      ${
        first && last
          ? html`<rs-chart height="320" .series=${this.series} .unit=${unit}></rs-chart>
              <p class="muted">
                ${t("records", { count: points.length, first: formatTime(first[0]), last: formatTime(last[0]) })}
              </p>`
          : notice("info", t("no_records"))
      }
      ${count ? notice("info", t("in_other_units", { count })) : nothing}
    `;
  }

  private async read(): Promise<void> {
    const fields = { device_id: this.instrument.device_id, hours: this.hours };
    const archive = await this.reading.run((options) => job<Archive>("archive", fields, options));
    if (!archive) return;
    this.archive = archive;
    // A clock that was set back leaves records out of order, which a chart cannot draw.
    this.series = [{ label: t("measured"), points: [...archive.points].sort(([a], [b]) => a - b) }];
  }

  private async setClock(): Promise<void> {
    await confirm(t("set_clock"), t("set_clock_text"), t("set_clock"), async () => {
      await call("set_clock", { device_id: this.instrument.device_id });
      this.archive &&= { ...this.archive, clock_drift: 0 };
    });
  }
}
