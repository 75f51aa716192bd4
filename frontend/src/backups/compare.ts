// How a backup differs from the instrument, or from another backup.
import { html, nothing } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import { job } from "../api";
import { t } from "../texts";
import type { Change, Instrument } from "../types";
import { Activity } from "../ui/activity";
import { showDialog } from "../ui/dialog";
import { Part } from "../ui/element";
import { choice } from "../ui/inputs";
import { changeList, notice } from "../ui/parts";
import { titleOf, type Saved } from "./types";

export function showComparison(instrument: Instrument, saved: Saved, all: Saved[]): Promise<void> {
  const others = all.filter((each) => each !== saved && !each.mistake);
  return showDialog(
    `${t("compare")}: ${titleOf(saved)}`,
    () =>
      html`<rs-compare .instrument=${instrument} .saved=${saved} .others=${others}></rs-compare>`,
  );
}

@customElement("rs-compare")
export class Compare extends Part {
  @property({ attribute: false }) instrument!: Instrument;
  @property({ attribute: false }) saved!: Saved;
  @property({ attribute: false }) others: Saved[] = [];
  @state() private changes?: Change[];
  private other?: Saved;
  private readonly comparing = new Activity(this, "reads");

  protected override firstUpdated(): void {
    void this.compare("");
  }

  protected override render() {
    const now = t("instrument_now", { name: this.instrument.name });
    const items = this.others.map((each): [string, string] => [each.name, titleOf(each)]);
    const [older, newer] = this.inOrder();
    return html`<div class="stack">
      ${choice(t("compare_with"), "", [["", now], ...items], { onChange: (name) => void this.compare(name) })}
      ${this.comparing.status(t("reading"))}
      ${this.changes?.length === 0 ? notice("good", t("no_differences")) : nothing}
      ${
        this.changes?.length
          ? html`<p class="muted">${titleOf(older)} → ${newer ? titleOf(newer) : now}</p>
              ${changeList(this.changes)}`
          : nothing
      }
    </div>`;
  }

  private inOrder(): [Saved, Saved | undefined] {
    const { saved, other } = this;
    return other && other.created < saved.created ? [other, saved] : [saved, other];
  }

  private async compare(name: string): Promise<void> {
    this.comparing.cancel();
    this.other = this.others.find((each) => each.name === name);
    this.changes = undefined;
    const [older, newer] = this.inOrder();
    const fields = { device_id: this.instrument.device_id, older: older.name, newer: newer?.name };
    const answer = await this.comparing.run<{ changes: Change[] }>((options) =>
      job("compare_backups", fields, options),
    );
    if (answer) this.changes = answer.changes;
  }
}
