import { LitElement } from "lit";

/** Renders into the panel's one shadow root, so that all share its styles and its ids. */
export class Part extends LitElement {
  protected override createRenderRoot(): HTMLElement {
    return this;
  }
}

let last = 0;

export function uniqueId(): string {
  return `id-${++last}`;
}

export function valueOf(event: Event): string {
  return (event.target as HTMLInputElement).value;
}

export function isChecked(event: Event): boolean {
  return (event.target as HTMLInputElement).checked;
}

/** Outside a plain input, Home Assistant takes letters such as "e" for its own shortcuts. */
export function keepFromHotkeys(event: KeyboardEvent): void {
  event.stopPropagation();
}
