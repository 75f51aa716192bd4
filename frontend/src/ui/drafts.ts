// Unsaved work outlasts a change of page and a reload, until the browser's tab is closed.
import { DOMAIN } from "../session";

export class Draft<T> {
  private readonly key: string;

  constructor(name: string) {
    this.key = `${DOMAIN}.${name}`;
  }

  load(): T | undefined {
    try {
      return (JSON.parse(sessionStorage.getItem(this.key) ?? "null") as T | null) ?? undefined;
    } catch {
      return undefined;
    }
  }

  save(value: T | undefined): void {
    try {
      if (value === undefined) sessionStorage.removeItem(this.key);
      else sessionStorage.setItem(this.key, JSON.stringify(value));
    } catch {
      // The storage is full or forbidden; the work is still on screen.
    }
  }
}
