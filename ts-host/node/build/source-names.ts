// SDCC makes labels of its files' names, which then must be fit for the assembler and differ in all of a build.
// So it is given plain names, and the true ones are put back in its messages and listed in the .cdb.
import { parse } from 'node:path';
import { decoded } from './sdcc';

const LINE_MARK = /^# ?(?:line )?(\d+) "((?:[^"\\\n]|\\.)*)"(.*)$/gm;
/** The flag of a line mark that is in one of SDCC's own headers. */
const SYSTEM_HEADER = / 3\b/;
const LONGEST_NAME = 40;

const unescaped = (quoted: string): string =>
  decoded(
    quoted.replace(/\\([0-7]{1,3}|.)/g, (_, escape: string) =>
      /^[0-7]/.test(escape) ? String.fromCharCode(parseInt(escape, 8)) : escape,
    ),
  );

/** The files that the preprocessor's output says it read, but for SDCC's own. */
export function filesIn(preprocessed: string): string[] {
  const files = [...preprocessed.matchAll(LINE_MARK)]
    .filter(([, , , flags]) => !SYSTEM_HEADER.test(flags))
    .map(([, , quoted]) => unescaped(quoted));
  return [...new Set(files)].filter((file) => !/^<.*>$/.test(file));
}

export class SourceNames {
  /** The true path of each plain name. */
  readonly paths = new Map<string, string>();
  /** In lower case, for the file systems that know no other. */
  private readonly taken = new Set<string>();

  /** A new name each time: `b/my-util.c` is `my_util.c`, and then `my_util_2.c`. */
  add(path: string): string {
    const { name, ext } = parse(path);
    // A leading digit is no label, and r3k_ is the runtime's.
    const stem = name
      .replace(/\W/g, '_')
      .replace(/^(?=\d|r3k_)/i, '_')
      .slice(0, LONGEST_NAME);
    const extension = /^\.[a-z]+$/i.test(ext) ? ext.toLowerCase() : '.h';
    // A header may share its source's stem. Two modules may not, as their objects are named after it.
    const key = (each: string): string =>
      each.toLowerCase() + (/^\.(c|s|asm)$/.test(extension) ? '' : extension);
    let unique = stem;
    for (let count = 2; this.taken.has(key(unique)); count++) unique = `${stem}_${count}`;
    this.taken.add(key(unique));
    this.paths.set(unique + extension, path);
    return unique + extension;
  }

  /** Puts plain names in the line marks of one module, which is known as `name`. */
  rename(preprocessed: string, name: string): string {
    const known = new Map<string, string>();
    return preprocessed.replace(LINE_MARK, (_, line: string, quoted: string) => {
      const path = unescaped(quoted);
      if (/^<.*>$/.test(path) || line === '0') return '';
      // The first mark is the module's own.
      if (!known.has(path)) known.set(path, known.size === 0 ? name : this.add(path));
      return `#line ${line} "${known.get(path)}"`;
    });
  }

  /** Puts the true paths at the start of the compiler's messages. */
  restore(messages: string): string {
    return messages.replace(/^[\w.]+(?=:\d)/gm, (name) => this.paths.get(name) ?? name);
  }
}
