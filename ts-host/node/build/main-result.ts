// C says that a `main` which reaches its closing brace returns 0. SDCC returns whatever is in HL.

/** Comments are gone by now. Assembly, strings and directives may hold any braces. */
const TOKEN = /\b__asm\b[^]*?\b__endasm\b|^#.*|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|\w+|\S/gm;

/** Where the body of a `main` with a result ends. */
function endOfMain(source: string): number | undefined {
  let depth = 0;
  let declaration: string[] = [];
  for (const { 0: token, index } of source.matchAll(TOKEN)) {
    if (token === '{') depth++;
    else if (token === '}' && --depth === 0) {
      const name = declaration.indexOf('main');
      const isMain = name >= 0 && declaration[name + 1] === '(';
      if (isMain && !declaration.slice(0, name).includes('void') && !declaration.includes('__naked'))
        return index;
      declaration = [];
    } else if (depth === 0 && token === ';') declaration = [];
    else if (depth === 0) declaration.push(token);
  }
  return undefined;
}

/** It is mostly out of reach, which is worth no warning. A directive needs a line, so the count is set back. */
function ending(before: string): string {
  const mark = before.lastIndexOf('#line ');
  const [first, ...rest] = before.slice(mark).split('\n');
  const line = parseInt(first.slice('#line '.length)) + rest.length - 1;
  return `\n#pragma disable_warning 126\n#line ${line}\nreturn 0;`;
}

/** Takes preprocessed C, and keeps every line where it was. */
export function endMainWithReturn(source: string): string {
  const end = endOfMain(source);
  return end === undefined ? source : source.slice(0, end) + ending(source.slice(0, end)) + source.slice(end);
}
