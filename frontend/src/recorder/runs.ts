// A run against its plan, and the dialogs that start a program and show a past run.
import { mdiDownload } from "@mdi/js";
import { html, nothing } from "lit";
import { until } from "lit/directives/until.js";
import { asRefusal, call } from "../api";
import { formatDuration, formatNumber, t } from "../texts";
import type { Instrument, Point, TextFile } from "../types";
import "../ui/chart";
import { showDialog, showForm } from "../ui/dialog";
import { saveText } from "../ui/files";
import { choice } from "../ui/inputs";
import { button, notice, progressBar } from "../ui/parts";
import type { Preview, Program, Recorder, Run } from "./types";

export function planChart(plan: Point[], unit: string, curve?: Point[]) {
  const series = [
    ...(plan.length ? [{ label: t("plan"), points: plan, isPlan: true }] : []),
    ...(curve ? [{ label: t("measured"), points: curve }] : []),
  ];
  return html`<rs-chart class="live" axis="minutes" .series=${series} .unit=${unit}></rs-chart>`;
}

export function runChart({ plan, curve, unit, is_aligned }: Run) {
  return html`${planChart(is_aligned ? plan : [], unit, curve)}
  ${is_aligned ? nothing : html`<p class="muted">${t("start_not_seen")}</p>`}`;
}

function summary(plan: Point[], unit: string): string {
  const peak = Math.max(...plan.slice(1).map(([, value]) => value ?? -Infinity));
  return t("plan_summary", {
    duration: formatDuration(plan.at(-1)?.[0] ?? 0),
    peak: `${formatNumber(peak)} ${unit}`.trim(),
  });
}

function whenReady<T>(answer: Promise<T>, show: (answer: T) => unknown) {
  const shown = answer.then(show, (error: unknown) => notice("error", asRefusal(error).message));
  return until(shown, progressBar(t("loading")));
}

/** Without a program, the one that is in the recorder. */
export function showStart({ device_id, name }: Instrument, recorder: Recorder, program?: Program) {
  const plan = (points: Point[], unit: string) =>
    html`<p><strong>${summary(points, unit)}</strong></p>
      ${planChart(points, unit)}`;
  const checked =
    program &&
    call<Preview>("preview_program", { device_id, unit: program.unit, rows: program.rows });
  const preview = checked
    ? whenReady(checked, (answer) =>
        answer.corners
          ? html`${plan(
              answer.corners.map(({ minute, value }) => [minute, value]),
              program.unit,
            )}
            ${answer.warning ? notice("error", answer.warning) : nothing}`
          : notice("error", answer.mistake),
      )
    : plan(recorder.stored ?? [], recorder.unit);
  const isRefused = checked?.then(
    (answer) => !answer.corners || Boolean(answer.warning),
    () => false,
  );
  const warning = notice("warning", t(program ? "start_text" : "start_stored_text", { name }));
  const laws: [string, string][] = Object.entries(recorder.laws);
  return showForm({
    title: t("start_title", { program: program?.name ?? t("in_the_recorder") }),
    body: () => html`
      ${preview}
      ${choice(
        t("control_law"),
        recorder.law ?? "",
        recorder.law ? laws : [["", t("choose")], ...laws],
        {
          name: "law",
          required: true,
          hint: t("control_law_hint"),
        },
      )}
      ${until(isRefused?.then((is) => (is ? nothing : warning)) ?? warning, warning)}
    `,
    submit: t("start_heating"),
    danger: true,
    isRefused,
    run: (field) =>
      call("start_program", { device_id, name: program?.name, control_law: field("law") }),
  });
}

export function showPastRun({ device_id }: Instrument, run: number, title: string): Promise<void> {
  const content = whenReady(
    call<Run & TextFile>("past_run", { device_id, run }),
    (answer) =>
      html`${runChart(answer)}
        <footer class="actions">
          ${button(t("download_csv"), () => saveText(answer), { icon: mdiDownload })}
        </footer>`,
  );
  return showDialog(title, () => html`<div class="stack">${content}</div>`);
}
