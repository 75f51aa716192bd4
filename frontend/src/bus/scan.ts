// Look for instruments on a line, and add those that are new.
import { html, nothing } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import { call, job } from "../api";
import { link } from "../session";
import { t } from "../texts";
import type { Bus, Instrument, Line } from "../types";
import { Activity } from "../ui/activity";
import { showDialog } from "../ui/dialog";
import { Part } from "../ui/element";
import { wholeInput } from "../ui/inputs";
import { badge, button, linkButton, notice } from "../ui/parts";
import { addInstrument, giveAddress } from "./dialogs";

interface Found {
  address: number;
  framing: string;
  model_id: string | null;
  name: string | null;
  added_as: string | null;
}

/** `missing` is a silent instrument that may turn up at another address. */
export function showScan(bus: Bus, missing?: Instrument): Promise<void> {
  return showDialog(
    t("scan_title"),
    (close) =>
      html`<rs-scan
        .busId=${bus.id}
        .line=${bus.line}
        .missing=${missing}
        .close=${close}
      ></rs-scan>`,
  );
}

@customElement("rs-scan")
export class Scan extends Part {
  @property({ attribute: false }) busId!: string;
  @property({ attribute: false }) line!: Line;
  @property({ attribute: false }) missing?: Instrument;
  @property({ attribute: false }) close!: () => void;
  @state() private result?: { found: Found[]; clashes: number[] };
  @state() private followedTo?: number;
  private range = { first_address: 1, last_address: 32 };
  private readonly scanning = new Activity(this, "reads");
  private readonly adding = new Activity(this, "changes");

  protected override render() {
    const { range, scanning, result, missing, followedTo } = this;
    if (missing && followedTo) return this.nextStep(missing, followedTo);
    const end = (key: keyof typeof range) =>
      wholeInput(t(key), range[key], [1, 255], { onChange: (text) => (range[key] = +text) });
    return html`<div class="stack">
      <p class="muted">${t("scan_text")}</p>
      <form class="toolbar" @submit=${(event: Event) => this.scan(event)}>
        ${end("first_address")} ${end("last_address")}
        ${
          scanning.busy
            ? button(t("stop"), () => scanning.cancel())
            : html`<button class=${result ? "" : "primary"}>${t("start_scan")}</button>`
        }
      </form>
      ${scanning.status(t("scanning"))}
      ${result ? this.outcome(result.found, result.clashes) : nothing}
    </div>`;
  }

  private nextStep({ id, name }: Instrument, address: number) {
    return html`<div class="stack">
      ${notice("good", t("used_for", { name, address }))}
      <footer class="actions">
        ${button(t("done"), this.close, { kind: "quiet" })}
        ${linkButton(t("to_backups"), link("instrument", id, "backups"), { kind: "primary" })}
      </footer>
    </div>`;
  }

  private outcome(found: Found[], clashes: number[]) {
    const addable = found.filter((each) => each.model_id && each.address && !each.added_as);
    return html`
      ${found.length ? nothing : notice("warning", t("nothing_found"))}
      ${clashes.length ? notice("warning", t("clashes", { addresses: clashes.join(", ") })) : nothing}
      <ul class="rows">
        ${found.map(
          (each) =>
            html`<li>
              <span class="address">${each.address}</span>
              <div class="who">
                <span>${each.name ?? t("unknown_device")}</span>
                <small>${each.framing.toUpperCase()}</small>
              </div>
              <div class="actions">${this.offer(each)}</div>
            </li>`,
        )}
      </ul>
      ${this.adding.status(t("working"))}
      <footer class="actions">
        ${button(t("done"), this.close, { kind: "quiet" })}
        ${
          addable.length > 1
            ? button(t("add_all", { count: addable.length }), () => this.add(addable), {
                kind: "primary",
                disabled: this.adding.busy,
              })
            : nothing
        }
      </footer>
    `;
  }

  private offer(found: Found) {
    const { address, framing, model_id } = found;
    const look = { disabled: this.adding.busy, about: String(address) };
    if (!address) {
      return button(t("give_address"), async () => (await giveAddress(this.line)) && this.scan());
    }
    if (found.added_as) return badge("good", t("added"));
    if (!model_id) {
      return html`
        ${button(t("choose_map"), () => addInstrument(this.line, { address, framing }), look)}
        ${linkButton(t("browse_registers"), link("maps", "new", this.busId, address, framing))}
      `;
    }
    const missing = this.missing?.model_id === model_id ? this.missing : undefined;
    return html`
      ${missing ? button(t("use_for", { name: missing.name }), () => this.follow(missing, found), { ...look, kind: "primary" }) : nothing}
      ${button(t("add"), () => this.add([found]), { ...look, kind: missing ? undefined : "primary" })}
    `;
  }

  private async scan(event?: Event): Promise<void> {
    event?.preventDefault();
    this.result = undefined;
    this.result = await this.scanning.run((options) =>
      job("scan", { device_id: this.line.device_id, ...this.range }, options),
    );
  }

  private async add(chosen: Found[]): Promise<void> {
    await this.adding.run(async ({ onProgress }) => {
      for (const [index, each] of chosen.entries()) {
        const { address, framing, model_id: model } = each;
        const fields = { device_id: this.line.device_id, address, framing, model };
        each.added_as = (await call<{ id: string }>("add_instrument", fields)).id;
        onProgress?.(Math.round(((index + 1) / chosen.length) * 100));
      }
    });
  }

  private async follow({ device_id }: Instrument, { address, framing }: Found): Promise<void> {
    await this.adding.run(async () => {
      await call("edit_instrument", { device_id, address, framing });
      this.followedTo = address;
    });
  }
}
