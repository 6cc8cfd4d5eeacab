// ESLint rules for the direction of imports. Type imports and lazy imports count like any other.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import ts from 'typescript';

function resolve(from, specifier) {
  if (!specifier.startsWith('.')) return undefined;
  const base = join(dirname(from), specifier);
  return [`${base}.ts`, `${base}.tsx`, join(base, 'index.ts')].find((path) => existsSync(path));
}

const importsByFile = new Map();

function importsOf(file) {
  if (!importsByFile.has(file)) {
    const { importedFiles } = ts.preProcessFile(readFileSync(file, 'utf8'));
    importsByFile.set(file, importedFiles.map(({ fileName }) => resolve(file, fileName)).filter(Boolean));
  }
  return importsByFile.get(file);
}

/** The files by which imports lead from one file to another, if they do. */
function chain(from, to, seen = new Set()) {
  if (from === to) return [to];
  if (seen.has(from)) return undefined;
  seen.add(from);
  for (const next of importsOf(from)) {
    const rest = chain(next, to, seen);
    if (rest) return [from, ...rest];
  }
  return undefined;
}

/** A rule that reports what `fault` says of each import of one of our own files. */
const importRule = (fault) => ({
  meta: { schema: false },
  create(context) {
    const name = (path) => relative(context.cwd, path).replaceAll(sep, '/');
    const check = ({ source }) => {
      const target = typeof source?.value === 'string' && resolve(context.filename, source.value);
      const message = target && fault(context.filename, target, name, context.options);
      if (message) context.report({ node: source, message });
    };
    return { 'ImportDeclaration, ImportExpression, ExportAllDeclaration, ExportNamedDeclaration': check };
  },
});

export const rules = {
  'no-circle': importRule((file, target, name) => {
    const circle = chain(target, file);
    return circle && `These imports form a circle: ${[file, ...circle].map(name).join(' -> ')}`;
  }),
  /** Its options are folders. Each may import only from those before it. */
  'one-way': importRule((file, target, name, folders) => {
    const [from, to] = [file, target].map((path) =>
      folders.findIndex((each) => name(path).startsWith(`${each}/`)),
    );
    return (
      from >= 0 && to > from && `${folders[from]} must not import from ${folders[to]}, which builds on it.`
    );
  }),
};
