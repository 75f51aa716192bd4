// Write a program in a table, or by dragging the corners of its plot. Each follows the other.
import { mdiClose, mdiPlus, mdiTableRowPlusBefore } from "@mdi/js";
import { html, nothing } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import { live } from "lit/directives/live.js";
import { call } from "../api";
import { formatDuration, formatNumber, t } from "../texts";
import { Activity } from "../ui/activity";
import { callAskingFirst, confirm } from "../ui/dialog";
import { Draft } from "../ui/drafts";
import { Part, valueOf } from "../ui/element";
import { textInput } from "../ui/inputs";
import { button, card, iconButton, notice } from "../ui/parts";
import "./program-plot";
import type { Move } from "./program-plot";
import type { Corner, Preview, Program, Row } from "./types";

export interface Editing extends Program {
  /** The name that it has in the library. */
  opened: string | null;
}

export const DRAFT = new Draft<Editing>("program");
const COLUMNS = ["target", "minutes", "rate", "hold"] as const;
const BLANK: Row = { target: "", minutes: "", rate: "", hold: "" };

@customElement("rs-program-editor")
export class ProgramEditor extends Part {
  @property() deviceId = "";
  @property({ attribute: false }) start!: Editing;
  @state() private program!: Editing;
  @state() private preview?: Preview;
  @state() private corners: Corner[] = [];
  @state() private current?: number;
  private readonly previewing = new Activity(this, "reads");
  private readonly saving = new Activity(this, "changes");

  protected override willUpdate(): void {
    if (!this.hasUpdated) {
      this.program = this.start;
      void this.check();
    }
  }

  protected override firstUpdated(): void {
    this.querySelector("input")?.focus();
  }

  protected override render() {
    const { name, unit, opened } = this.program;
    return card(
      t(opened ? "edit_program" : "new_program"),
      html`
        <div
          class="toolbar"
          @keydown=${({ key }: KeyboardEvent) => key === "Enter" && !this.saving.busy && this.save()}
        >
          ${textInput(t("program_name"), name, { longest: 60, onChange: (name) => this.change({ name }) })}
          <div class="narrow">
            ${textInput(t("unit"), unit, { onChange: (unit) => this.change({ unit }) })}
          </div>
        </div>
        ${opened && name.trim().toLowerCase() !== opened.toLowerCase() ? notice("info", t("saved_as_copy", { opened })) : nothing}
        <div class="columns">
          <div class="stack">
            ${this.table()}
            <div class="actions">
              ${button(t("add_step"), () => this.insert(this.program.rows.length), { icon: mdiPlus })}
            </div>
            <p class="muted">${t("steps_text")}</p>
          </div>
          <div class="stack">${this.plot()}</div>
        </div>
        ${this.previewing.failure()} ${this.saving.failure()}
        <footer class="actions">
          ${button(t("cancel"), () => this.cancel(), { kind: "quiet" })}
          ${button(t("save"), () => this.save(), { kind: "primary", disabled: this.saving.busy })}
        </footer>
      `,
    );
  }

  private table() {
    const { unit, rows } = this.program;
    const wrong = this.preview?.corners ? undefined : this.preview?.row;
    return html`<table class="steps">
      <thead>
        <tr>
          <th scope="col">№</th>
          ${COLUMNS.map((column) => html`<th scope="col">${t(`column_${column}`, { unit })}</th>`)}
          <td></td>
        </tr>
      </thead>
      <tbody>
        ${rows.map((row, index) => {
          const step = t("step_n", { step: index + 1 });
          return html`<tr
            class="${index === this.current ? "current" : ""} ${index === wrong ? "wrong" : ""}"
            @focusin=${() => (this.current = index)}
          >
            <th scope="row">${index + 1}</th>
            ${COLUMNS.map(
              (column) =>
                html`<td>
                  <input
                    inputmode=${column === "target" ? "text" : "decimal"}
                    autocomplete="off"
                    maxlength="20"
                    aria-label="${step}: ${t(`column_${column}`, { unit })}"
                    .value=${live(row[column])}
                    @input=${(event: Event) => this.type(index, column, valueOf(event))}
                  />
                </td>`,
            )}
            <td>
              ${iconButton(`${t("insert_before")}: ${step}`, mdiTableRowPlusBefore, () => this.insert(index))}
              ${iconButton(`${t("delete")}: ${step}`, mdiClose, () => this.change({ rows: rows.filter((_, at) => at !== index) }), rows.length < 2)}
            </td>
          </tr>`;
        })}
      </tbody>
    </table>`;
  }

  private plot() {
    const { preview, corners } = this;
    return html`
      ${
        corners.length
          ? html`<rs-program-plot
              class=${preview?.corners ? "" : "outdated"}
              ?inert=${!preview?.corners}
              .corners=${corners}
              .unit=${this.program.unit}
              .current=${this.current}
              @moved=${({ detail }: CustomEvent<Move>) => this.move(detail)}
            ></rs-program-plot>`
          : nothing
      }
      ${
        preview?.corners
          ? html`<p class="muted">
                ${t("drag_text", { duration: formatDuration(corners.at(-1)?.minute ?? 0) })}
              </p>
              ${preview.warning ? notice("warning", preview.warning) : nothing}`
          : preview && preview.mistake !== this.saving.error?.message
            ? notice("info", preview.mistake)
            : nothing
      }
    `;
  }

  /** A ramp has either a time or a rate, so typing one clears the other. */
  private type(index: number, column: keyof Row, text: string): void {
    const other = { minutes: { rate: "" }, rate: { minutes: "" }, target: {}, hold: {} }[column];
    this.changeRow(index, { ...(text ? other : {}), [column]: text });
  }

  private move({ row, is_hold, target, minutes, rise }: Move): void {
    this.current = row;
    const changes: Partial<Row> = target === undefined ? {} : { target: formatNumber(target) };
    if (minutes !== undefined && is_hold) changes.hold = String(minutes);
    else if (minutes !== undefined && this.program.rows[row]?.rate && rise) {
      changes.rate = formatNumber((Math.abs(rise) / minutes) * 60, 3);
    } else if (minutes !== undefined)
      Object.assign(changes, { minutes: String(minutes), rate: "" });
    this.changeRow(row, changes);
  }

  private changeRow(index: number, changes: Partial<Row>): void {
    this.change({
      rows: this.program.rows.map((row, at) => (at === index ? { ...row, ...changes } : row)),
    });
  }

  private async insert(index: number): Promise<void> {
    const { rows } = this.program;
    this.change({ rows: [...rows.slice(0, index), BLANK, ...rows.slice(index)] });
    await this.updateComplete;
    this.querySelectorAll("tbody tr")[index]?.querySelector("input")?.focus();
  }

  private change(changes: Partial<Editing>): void {
    DRAFT.save((this.program = { ...this.program, ...changes }));
    this.saving.error = undefined;
    if (changes.name === undefined) void this.check();
  }

  private async check(): Promise<void> {
    const { unit, rows } = this.program;
    this.previewing.cancel();
    if (rows.every((row) => COLUMNS.every((column) => !row[column]))) {
      [this.preview, this.corners] = [undefined, []]; // an empty table is no mistake yet
      return;
    }
    const preview = await this.previewing.run(() =>
      call<Preview>("preview_program", { device_id: this.deviceId, unit, rows }),
    );
    if (preview) [this.preview, this.corners] = [preview, preview.corners ?? this.corners];
  }

  private async save(): Promise<void> {
    const saved = await this.saving.run(() =>
      callAskingFirst<{ name: string }>("store_program", { ...this.program }),
    );
    if (saved) this.finish(saved.name);
  }

  private async cancel(): Promise<void> {
    if (!DRAFT.load() || (await confirm(t("discard"), t("discard_text"), t("discard"))))
      this.finish();
  }

  private finish(name?: string): void {
    DRAFT.save(undefined);
    this.dispatchEvent(new CustomEvent("finished", { detail: name }));
  }
}
