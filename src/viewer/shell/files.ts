import { element } from './dom.ts';

/** Long enough for any browser to have begun reading the file. */
const DOWNLOAD_MILLISECONDS = 60_000;

export function download(name: string, contents: Blob | Uint8Array | string): void {
  const href = URL.createObjectURL(new Blob([contents as BlobPart]));
  element('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_MILLISECONDS);
}

/** An input that nothing holds may be collected while its picker is open, and would then never answer. */
const picking = new Set<HTMLInputElement>();

/** Opens the system's file picker. `accept` lists endings such as `.obj,.ply`. Cancelling gives no files. */
export function pickFiles(accept: string): Promise<File[]> {
  const input = element('input', { type: 'file', accept, multiple: true });
  picking.add(input);
  return new Promise<File[]>((resolve) => {
    input.addEventListener('change', () => resolve([...(input.files ?? [])]));
    input.addEventListener('cancel', () => resolve([]));
    input.click();
  }).finally(() => picking.delete(input));
}

/** Takes files dropped anywhere on the page, and shows `prompt` while they are dragged over it. */
export function acceptDrops(prompt: string, onDrop: (files: File[]) => void): void {
  const veil = element('div', { className: 'drop-veil', hidden: true }, element('p', {}, prompt));
  document.body.append(veil);
  addEventListener('dragover', (event) => {
    if (!event.dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    veil.hidden = false;
  });
  veil.addEventListener('dragleave', () => {
    veil.hidden = true;
  });
  addEventListener('drop', (event) => {
    veil.hidden = true;
    const files = [...(event.dataTransfer?.files ?? [])];
    if (files.length === 0) return;
    event.preventDefault();
    onDrop(files);
  });
}
