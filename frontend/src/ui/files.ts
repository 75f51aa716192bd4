// Files to and from the user's computer.
import type { TextFile } from "../types";

// One byte more than the server takes, so that a huge file is refused without being sent.
const ENOUGH = 512 * 1024 + 1;

export function cutAtLimit(text: string): string {
  return text.slice(0, ENOUGH);
}

export function download(href: string, name: string): void {
  const anchor = Object.assign(document.createElement("a"), { href, download: name, hidden: true });
  document.body.append(anchor);
  anchor.click();
  anchor.remove();
}

export function saveText({ file, text }: TextFile): void {
  const url = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  download(url, file);
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
}

/** Its `content` is in Base64. */
export async function chooseFile(): Promise<{ file: string; content: string } | undefined> {
  const input = Object.assign(document.createElement("input"), { type: "file" });
  await new Promise((resolve) => {
    input.onchange = input.oncancel = resolve;
    input.click();
  });
  const file = input.files?.[0];
  if (!file) return undefined;
  const bytes = new Uint8Array(await file.slice(0, ENOUGH).arrayBuffer());
  const characters = Array.from(bytes, (byte) => String.fromCharCode(byte));
  return { file: file.name, content: btoa(characters.join("")) };
}
