// A device's registers, live, in every type and byte order. A click offers one to the map.
import { html, nothing, type PropertyValues } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import { job } from "../api";
import { t } from "../texts";
import { Activity } from "../ui/activity";
import { Part } from "../ui/element";
import { choice, textInput, wholeInput } from "../ui/inputs";
import { progressBar } from "../ui/parts";
import { Repeater } from "../ui/repeater";

export interface Place {
  device_id: string;
  address: number;
  framing: string;
}

export interface Pick {
  table: string;
  register: number;
  value_type: string;
  byte_order: string;
  text: string;
}

interface Row {
  address: number;
  hex?: string;
  /** By type and byte order. Null if the device has no such register. */
  values: Record<string, Record<string, string | null> | undefined> | null;
}

type Column = [type: string, order: string];

const TABLES = ["holding", "input", "coil", "discrete"] as const;
const USUAL: Column[] = [
  ["uint16", "ABCD"],
  ["int16", "ABCD"],
  ["float32", "ABCD"],
  ["float32", "CDAB"],
];

@customElement("rs-registers")
export class RegisterBrowser extends Part {
  /** Nothing is read without one. */
  @property({ attribute: false }) place?: Place;
  @state() private range = { table: "holding", first: "0", count: 10 };
  @state() private type = "";
  @state() private rows?: Row[];
  private readonly reading = new Activity(this, "reads");
  private readonly repeating = new Repeater(this, 1000, () => this.read());

  protected override willUpdate(changed: PropertyValues): void {
    if (changed.has("place") || changed.has("range")) {
      this.reading.cancel();
      this.rows = this.reading.error = undefined;
      this.repeating.restart(changed.has("range") ? 400 : 0); // not at every keystroke
    }
  }

  protected override render() {
    const { range, rows, reading } = this;
    const edit = (changes: Partial<typeof range>) => (this.range = { ...range, ...changes });
    const types = Object.keys(rows?.find((row) => row.values)?.values ?? {});
    const everyType = [
      ...new Set([...(rows ?? []).flatMap((row) => Object.keys(row.values ?? {})), this.type]),
    ];
    return html`
      <div class="toolbar">
        ${choice(
          t("table"),
          range.table,
          TABLES.map((each) => [each, t(`table_${each}`)]),
          {
            onChange: (table) => edit({ table }),
          },
        )}
        <div class="narrow">
          ${textInput(t("first_register"), range.first, { onChange: (first) => edit({ first }) })}
        </div>
        ${wholeInput(t("how_many"), range.count, [1, 60], { onChange: (count) => edit({ count: +count }) })}
        ${
          types.length > 1
            ? choice(
                t("show_as"),
                this.type,
                [
                  ["", t("usual_types")],
                  ...everyType.filter(Boolean).map((each): Column => [each, each]),
                ],
                {
                  onChange: (type) => (this.type = type),
                },
              )
            : nothing
        }
      </div>
      ${reading.failure()} ${rows ? this.table(rows, types) : nothing}
      ${!rows && !reading.error ? (this.place ? progressBar(t("reading")) : html`<p class="muted">${t("registers_text")}</p>`) : nothing}
    `;
  }

  private table(rows: Row[], types: string[]) {
    const isBits = types.includes("bool");
    const orders = Object.keys(
      rows.find((row) => row.values?.[this.type])?.values?.[this.type] ?? {},
    );
    let columns = this.type ? orders.map((order): Column => [this.type, order]) : USUAL;
    if (isBits) columns = [["bool", "ABCD"]];
    return html`
      <p class="muted">${t("click_a_value")}</p>
      <div class="scroll">
        <table class="registers">
          <thead>
            <tr>
              <th scope="col">${t("register")}</th>
              ${isBits ? nothing : html`<th scope="col">Hex</th>`}
              ${columns.map((column) => html`<th scope="col">${this.nameOf(column)}</th>`)}
            </tr>
          </thead>
          <tbody>
            ${rows.map((row, index) => (row.values ? this.row(row, columns, isBits) : gap(rows, index, columns.length + 1)))}
          </tbody>
        </table>
      </div>
    `;
  }

  private row(row: Row, columns: Column[], isBits: boolean) {
    const hex = row.address.toString(16).toUpperCase().padStart(4, "0");
    return html`<tr>
      <th scope="row">${row.address} <small>${hex}h</small></th>
      ${isBits ? nothing : html`<td class="live">${row.hex}</td>`}
      ${columns.map((column) => html`<td class="live">${this.cell(row, column)}</td>`)}
    </tr>`;
  }

  private nameOf([type, order]: Column): string {
    return type === "bool" || (!this.type && type.endsWith("16")) ? type : `${type} ${order}`;
  }

  private cell({ address, values }: Row, column: Column) {
    const [value_type, byte_order] = column;
    const text = values?.[value_type]?.[byte_order];
    if (!text) return "—";
    const detail: Pick = {
      table: this.range.table,
      register: address,
      value_type,
      byte_order,
      text,
    };
    return html`<button
      class="quiet"
      aria-label="${text}: ${t("register")} ${address}, ${this.nameOf(column)}"
      @click=${() => this.dispatchEvent(new CustomEvent("picked", { detail }))}
    >
      ${text}
    </button>`;
  }

  private async read(): Promise<void> {
    const { place, range } = this;
    if (!place) return;
    const answer = await this.reading.run(
      (options) => job<{ rows: Row[] }>("browse", { ...place, ...range }, options),
      true,
    );
    if (place === this.place && range === this.range) this.rows = answer?.rows;
  }
}

/** Neighbouring registers that the device lacks share one row. */
function gap(rows: Row[], index: number, width: number) {
  if (rows[index - 1]?.values === null) return nothing;
  const rest = rows.slice(index);
  const next = rest.findIndex((row) => row.values);
  const [first, last] = [rest[0]?.address, rest.at(next < 0 ? -1 : next - 1)?.address];
  return html`<tr>
    <th scope="row">${first}${first === last ? "" : `–${String(last)}`}</th>
    <td class="muted absent" colspan=${width}>${t("no_such_register")}</td>
  </tr>`;
}
