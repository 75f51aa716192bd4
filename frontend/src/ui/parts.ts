// Small pieces that every page uses.
import {
  mdiAlertCircleOutline,
  mdiAlertOutline,
  mdiCheckCircleOutline,
  mdiInformationOutline,
} from "@mdi/js";
import { html, nothing, svg } from "lit";
import { ifDefined } from "lit/directives/if-defined.js";
import type { Problem } from "../api";
import { t } from "../texts";
import type { Change } from "../types";

export type Tone = "info" | "good" | "warning" | "error";

const ICONS: Record<Tone, string> = {
  info: mdiInformationOutline,
  good: mdiCheckCircleOutline,
  warning: mdiAlertOutline,
  error: mdiAlertCircleOutline,
};

export function icon(path: string) {
  return html`<svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
    ${svg`<path d=${path}></path>`}
  </svg>`;
}

interface Look {
  icon?: string;
  kind?: "primary" | "danger" | "quiet";
  disabled?: boolean;
  /** What it acts on, for a screen reader, where a page has many such buttons. */
  about?: string;
}

export function button(label: string, action: () => unknown, look: Look = {}) {
  return html`<button
    type="button"
    class=${look.kind ?? ""}
    aria-label=${ifDefined(look.about && `${label}: ${look.about}`)}
    ?disabled=${look.disabled}
    @click=${action}
  >
    ${look.icon ? icon(look.icon) : nothing}${label}
  </button>`;
}

export function iconButton(label: string, path: string, action: () => unknown, disabled = false) {
  return html`<button
    type="button"
    class="icon-only"
    aria-label=${label}
    title=${label}
    ?disabled=${disabled}
    @click=${action}
  >
    ${icon(path)}
  </button>`;
}

export function linkButton(label: string, href: string, look: Look = {}) {
  return html`<a class="button ${look.kind ?? ""}" href=${href}
    >${look.icon ? icon(look.icon) : nothing}${label}</a
  >`;
}

export function notice(tone: Tone, content: unknown, actions: unknown = nothing) {
  return html`<div class="notice ${tone}" role=${tone === "error" ? "alert" : "status"}>
    ${icon(ICONS[tone])}
    <div>
      <div>${content}</div>
      ${actions === nothing ? nothing : html`<div class="actions">${actions}</div>`}
    </div>
  </div>`;
}

export function badge(tone: Tone | "plain", text: string) {
  return html`<span class="badge ${tone}">${text}</span>`;
}

export function progressBar(label: string, percent?: number | null) {
  const isKnown = typeof percent === "number";
  return html`<div class="progress">
    <span role="status">${label}</span><span>${isKnown ? `${percent} %` : ""}</span>
    <div
      role="progressbar"
      class=${isKnown ? "" : "endless"}
      aria-label=${label}
      aria-valuenow=${ifDefined(percent ?? undefined)}
    >
      <i style=${isKnown ? `width: ${percent}%` : ""}></i>
    </div>
  </div>`;
}

/** In place of content that has not come. */
export function pending(error?: Problem, retry?: () => unknown) {
  if (!error) return html`<div class="card">${progressBar(t("loading"))}</div>`;
  return notice("error", error.message, retry ? button(t("try_again"), retry) : nothing);
}

export function empty(path: string, title: string, text: string, actions: unknown = nothing) {
  return html`<div class="empty">
    ${icon(path)}
    <strong>${title}</strong>
    <p>${text}</p>
    <div class="actions">${actions}</div>
  </div>`;
}

export function card(title: string, content: unknown, actions: unknown = nothing) {
  return html`<section class="card" aria-label=${title}>
    <header>
      <h2>${title}</h2>
      <div class="actions">${actions}</div>
    </header>
    ${content}
  </section>`;
}

export function facts(rows: [string, unknown][]) {
  return html`<dl class="facts">
    ${rows.map(
      ([name, value]) =>
        html`<div>
          <dt>${name}</dt>
          <dd class="live">${value}</dd>
        </div>`,
    )}
  </dl>`;
}

export function changeList(changes: Change[]) {
  return html`<ul class="changes">
    ${changes.map(
      ({ name, before, after }) =>
        html`<li>
          <span>${name}</span>
          <span><span class="muted">${before}</span> → <strong>${after}</strong></span>
        </li>`,
    )}
  </ul>`;
}

export function tabs(label: string, current: string, items: [string, string, string][]) {
  return html`<nav class="tabs" aria-label=${label}>
    ${items.map(
      ([id, title, href]) =>
        html`<a href=${href} aria-current=${id === current ? "page" : "false"}>${title}</a>`,
    )}
  </nav>`;
}
