import { attempt } from '../refresh';
import { program } from '../state';

/** Saves a file under the image's name, with that extension. */
export function download(extension: string, make: () => Promise<string | Uint8Array>): void {
  void attempt(async () => {
    const href = URL.createObjectURL(new Blob([(await make()) as BlobPart]));
    const stem = program.value?.image?.name.replace(/\.[^.]*$/, '') ?? 'board';
    Object.assign(document.createElement('a'), { href, download: `${stem}.${extension}` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  });
}
