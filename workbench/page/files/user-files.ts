// Reading what a person picks or drops.
import { InputError } from '../../../ts-host/common/errors';
import type { NamedFile } from '../../protocol';
import { attempt } from '../refresh';
import { open } from './loading';
import { isWantedFromFolder } from './sort-files';

const MAX_MEGABYTES = 64;
const MAX_FOLDER_ENTRIES = 5000;

async function readFile(file: File, name = file.name): Promise<NamedFile> {
  if (file.size > MAX_MEGABYTES << 20)
    throw new InputError(`${name}: the file is larger than ${MAX_MEGABYTES} MB`);
  try {
    return { name, contents: new Uint8Array(await file.arrayBuffer()) };
  } catch {
    throw new InputError(`${name}: it cannot be read`);
  }
}

/** Its files are named with their folders, which tells two of one name apart. */
async function readFolder(top: FileSystemEntry): Promise<NamedFile[]> {
  const entries = [top];
  const files: NamedFile[] = [];
  for (const entry of entries) {
    if (entries.length > MAX_FOLDER_ENTRIES)
      throw new InputError(`${top.name} holds over ${MAX_FOLDER_ENTRIES} files. Drop those that you need`);
    if (entry.isDirectory) {
      const reader = (entry as FileSystemDirectoryEntry).createReader();
      const more = (): Promise<FileSystemEntry[]> => new Promise((...ends) => reader.readEntries(...ends));
      for (let batch = await more(); batch.length > 0; batch = await more())
        entries.push(...batch.filter(({ name }) => !/^(\.|node_modules$)/.test(name)));
    } else if (isWantedFromFolder(entry.name)) {
      const file = await new Promise<File>((...ends) => (entry as FileSystemFileEntry).file(...ends));
      files.push(await readFile(file, entry.fullPath.slice(1)));
    }
  }
  if (files.length === 0) throw new InputError(`${top.name} holds no image, symbols or sources`);
  return files;
}

function openAll(reads: readonly Promise<NamedFile | NamedFile[]>[]): void {
  if (reads.length > 0) void attempt(async () => open((await Promise.all(reads)).flat()));
}

export function openPicked(files: FileList): void {
  openAll(Array.from(files, (file) => readFile(file)));
}

export function openDropped({ items }: DataTransfer): void {
  const dropped = Array.from(items).filter(({ kind }) => kind === 'file');
  openAll(
    dropped.map((item) => {
      const entry = item.webkitGetAsEntry();
      return entry?.isDirectory ? readFolder(entry) : readFile(item.getAsFile()!);
    }),
  );
}
