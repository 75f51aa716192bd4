// Make maps from the YAML of Home Assistant's own Modbus integration.
import { html, nothing } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import { call } from "../api";
import { addInstrument } from "../bus/dialogs";
import { link } from "../session";
import { t } from "../texts";
import type { Overview } from "../types";
import { Activity } from "../ui/activity";
import { Draft } from "../ui/drafts";
import { Part, valueOf } from "../ui/element";
import { textInput } from "../ui/inputs";
import { button, card, linkButton, notice } from "../ui/parts";

type Remarks = { name: string; reason: string }[];

interface Preview {
  maps: { address: string; text: string }[];
  left_out: Remarks;
  notes: Remarks;
}

const DRAFT = new Draft<string>("import");
// The server's own limit; a longer message would cost the page its connection.
const LONGEST = 2 * 1024 * 1024;

@customElement("rs-import")
export class ImportPage extends Part {
  @property({ attribute: false }) overview!: Overview;
  @state() private source = DRAFT.load() ?? "";
  @state() private preview?: Preview;
  @state() private saved?: string[];
  private name = "";
  private readonly checking = new Activity(this, "reads");
  private readonly saving = new Activity(this, "changes");

  protected override render() {
    const { preview, saved } = this;
    return html`
      ${card(
        t("import_core"),
        html`
          <p class="muted">${t("import_text")}</p>
          <textarea
            rows="12"
            spellcheck="false"
            aria-label=${t("core_yaml")}
            placeholder="modbus:"
            .value=${this.source}
            @input=${(event: Event) => this.edit(valueOf(event))}
          ></textarea>
          ${this.checking.status(t("working"))}
          <div class="actions">
            ${button(t("preview"), () => this.check(), {
              kind: preview ? undefined : "primary",
              disabled: !this.source.trim() || this.checking.busy,
            })}
          </div>
        `,
      )}
      ${preview ? card(t("import_result"), saved ? this.next(preview, saved) : this.result(preview)) : nothing}
    `;
  }

  private result({ maps, left_out, notes }: Preview) {
    const list = (title: string, remarks: Remarks) =>
      html`<strong>${title}</strong>
        <ul>
          ${remarks.map(({ name, reason }) => html`<li><strong>${name}</strong>: ${reason}</li>`)}
        </ul>`;
    return html`
      ${left_out.length ? notice("warning", list(t("would_be_lost"), left_out)) : notice("good", t("nothing_lost"))}
      ${notes.length ? notice("info", list(t("worth_a_look"), notes)) : nothing}
      ${maps.map(
        ({ address, text }) =>
          html`<details>
            <summary>${t("map_for_address", { address })}</summary>
            <pre tabindex="0">${text}</pre>
          </details>`,
      )}
      ${
        maps.length
          ? html`<form class="toolbar" @submit=${(event: Event) => this.save(event)}>
              ${textInput(t("map_name"), this.name, { placeholder: t("map_name_hint"), required: true, onChange: (name) => (this.name = name) })}
              <button class="primary" ?disabled=${this.saving.busy}>${t("save")}</button>
            </form>`
          : nothing
      }
      ${this.saving.failure()}
    `;
  }

  private next({ maps }: Preview, saved: string[]) {
    const buses = Object.values(this.overview.buses);
    return html`
      ${notice("good", t("imported"))}
      <ul class="rows">
        ${saved.map((model, index) => {
          const address = parseInt(maps[index]?.address ?? "1");
          return html`<li>
            <div class="who">
              <a href=${link("maps", "edit", model)}>${model}</a>
              <small>${t("map_for_address", { address })}</small>
            </div>
            <div class="actions">
              ${buses.map(({ name, line }) =>
                line
                  ? button(
                      t("add_to", { bus: name }),
                      () => addInstrument(line, { address, model }),
                      { about: model },
                    )
                  : nothing,
              )}
              ${buses.length ? nothing : linkButton(t("add_bus"), link())}
            </div>
          </li>`;
        })}
      </ul>
    `;
  }

  private edit(source: string): void {
    DRAFT.save((this.source = source));
    this.checking.cancel();
    this.preview = this.saved = undefined;
  }

  private async check(): Promise<void> {
    this.saved = undefined;
    const source = this.source.slice(0, LONGEST + 1);
    this.preview = await this.checking.run(() => call<Preview>("preview_import", { source }));
  }

  private async save(event: Event): Promise<void> {
    event.preventDefault();
    const fields = { source: this.source, name: this.name };
    this.saved = (await this.saving.run(() => call<{ maps: string[] }>("import_map", fields)))
      ?.maps;
    if (this.saved) DRAFT.save(undefined);
  }
}
