// The timeline of an instrument's backups, or of another's of the same model.
import { mdiContentSaveOutline, mdiHistory, mdiUpload } from "@mdi/js";
import { html, nothing } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import { repeat } from "lit/directives/repeat.js";
import { call } from "../api";
import { formatTime, t, type Key } from "../texts";
import type { Instrument, TextFile } from "../types";
import { Activity } from "../ui/activity";
import { Part } from "../ui/element";
import { chooseFile, saveText } from "../ui/files";
import { choice } from "../ui/inputs";
import { badge, button, card, changeList, empty, notice, pending } from "../ui/parts";
import { Repeater } from "../ui/repeater";
import { showComparison } from "./compare";
import { showRestore } from "./restore";
import { titleOf, type Listing, type Saved } from "./types";

const PAGE = 40;
const FEW_CHANGES = 6;

@customElement("rs-backups")
export class BackupsTab extends Part {
  @property({ attribute: false }) instrument!: Instrument;
  @state() private listing?: Listing;
  @state() private source?: string;
  @state() private done?: string;
  private limit = PAGE;
  private readonly loading = new Activity(this, "reads");
  private readonly working = new Activity(this, "changes");
  // An automatic backup may appear at any time.
  private readonly refreshing = new Repeater(this, 10_000, () => this.load());

  protected override render() {
    const { listing, working } = this;
    if (!listing) return pending(this.loading.error, () => this.load());
    const { sources, timeline, failure } = listing;
    const names = sources.map((source): [string, string] => [
      source.id,
      t(`source_${source.state}`, {
        ...source,
        time: "last" in source ? formatTime(source.last) : "",
      }),
    ]);
    return card(
      t("backups"),
      html`
        <p class="muted">${t("backups_text")}</p>
        ${
          sources.length > 1
            ? choice(t("backups_of"), this.source ?? this.instrument.id, names, {
                hint: t("backups_of_hint"),
                onChange: (source) => this.show(source),
              })
            : nothing
        }
        ${failure ? notice("warning", `${t("automatic_failed")} ${failure}`) : nothing}
        ${this.loading.failure()} ${working.status(t("working"))}
        ${this.done ? notice("good", this.done) : nothing}
        ${
          timeline.length
            ? html`<ol class="timeline">
                ${repeat(
                  timeline,
                  (each) => each.name,
                  (each) => this.entry(each, timeline),
                )}
              </ol>`
            : empty(mdiHistory, t("no_backups"), t("no_backups_text"))
        }
        ${
          listing.has_more
            ? html`<div class="actions">
                ${button(t("show_older"), () => this.show(this.source, this.limit + PAGE))}
              </div>`
            : nothing
        }
      `,
      html`
        ${button(t("back_up_now"), () => this.backUp(), {
          kind: "primary",
          icon: mdiContentSaveOutline,
          disabled: working.busy,
        })}
        ${button(t("upload"), () => this.upload(), { icon: mdiUpload, disabled: working.busy })}
      `,
    );
  }

  private entry(saved: Saved, timeline: Saved[]) {
    const about = titleOf(saved);
    const restore = async () => {
      await showRestore(this.instrument, saved);
      await this.load();
    };
    return html`<li>
      <div class="heading">
        <strong>${about}</strong>
        ${badge(saved.automatic ? "plain" : "info", t(kindOf(saved)))}
        ${saved.automatic ? nothing : html`<small class="file">${saved.name}</small>`}
      </div>
      ${saved.mistake ? notice("error", `${saved.name}: ${saved.mistake}`) : changesOf(saved)}
      <div class="actions">
        ${
          saved.mistake
            ? nothing
            : html`${button(t("restore"), restore, { about, disabled: this.instrument.read_only })}
              ${button(t("compare"), () => showComparison(this.instrument, saved, timeline), { about, kind: "quiet" })}`
        }
        ${button(t("download"), () => this.download(saved), { about, kind: "quiet" })}
      </div>
    </li>`;
  }

  private show(source?: string, limit = PAGE): void {
    [this.source, this.limit] = [source, limit];
    this.loading.cancel();
    // Clear the old list, or a click could restore a backup of the previous source.
    if (limit === PAGE) this.listing = undefined;
    this.refreshing.restart();
  }

  private async load(): Promise<void> {
    const fields = { device_id: this.instrument.device_id, source: this.source, limit: this.limit };
    this.listing =
      (await this.loading.run(() => call<Listing>("backups", fields), true)) ?? this.listing;
  }

  private async backUp(): Promise<void> {
    this.done = undefined;
    await this.working.run(async () => {
      await call("backup_settings", { device_id: this.instrument.device_id });
      this.done = t("backed_up");
      this.show();
    });
  }

  private async upload(): Promise<void> {
    const file = await chooseFile();
    if (!file) return;
    this.done = undefined;
    await this.working.run(async () => {
      const fields = { device_id: this.instrument.device_id, ...file };
      const { source } = await call<{ source: string }>("upload_backup", fields);
      this.done = t("uploaded", { file: file.file });
      this.show(source);
    });
  }

  private async download({ name }: Saved): Promise<void> {
    await this.working.run(async () =>
      saveText(await call<TextFile>("download_backup", { backup: name })),
    );
  }
}

function kindOf({ automatic, taken_before }: Saved): Key {
  const occasion = (["restore", "calibration", "factory_reset"] as const).find(
    (each) => each === taken_before,
  );
  return occasion ? `before_${occasion}` : automatic ? "automatic" : "kept";
}

function changesOf({ changes }: Saved) {
  if (!changes?.length) {
    return html`<p class="muted">${t(changes ? "no_changes_since" : "first_backup")}</p>`;
  }
  if (changes.length <= FEW_CHANGES) return changeList(changes);
  return html`<details>
    <summary>${t("changes_count", { count: changes.length })}</summary>
    ${changeList(changes)}
  </details>`;
}
