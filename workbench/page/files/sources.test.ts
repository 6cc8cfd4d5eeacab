import { expect, it } from 'vitest';
import { findSource, followEdit, movedLine } from './sources';

const lines = (text: string) => text.split(',');

it.each([
  ['lines are added above it', 'x,y,a,b,c,d', 5],
  ['lines are added below it', 'a,b,c,x,d', 3],
  ['a line above it goes', 'b,c,d', 2],
  ['it is indented into a block', 'a,if {,  b,  c,},d', 4],
  ['it is rewritten', 'x,a,b,C,d', 4],
  ['it is rewritten with its neighbour', 'a,B,C,d', 3],
  ['it is deleted, to the next', 'x,a,d', 3],
])('follows a line when %s', (_, after, line) => {
  expect(movedLine(lines('a,b,c,d'), lines(after), 3)).toBe(line);
});

it('moves only breakpoints on lines of files that it has', () => {
  const [before, after] = ['a,b', 'x,a,b'].map((text) => new Map([['my app.v2.c', lines(text)]]));
  const moved = (where) => followEdit({ kind: 'breakpoint', where }, before, after, ['my app.v2.c']).where;
  expect(['my app.v2.c:2', 'other.c:2', 'main', 7].map(moved)).toEqual([
    'my app.v2.c:3',
    'other.c:2',
    'main',
    7,
  ]);
});

it('tells two files of one name apart by their folders, and shows neither text for the other', () => {
  const all = ['a/util.c', 'b/util.c', 'src/main.c'];
  const found = (...names) =>
    all.map((file) => findSource(new Map(names.map((name) => [name, name])), file, all));
  expect(found('p/a/util.c', 'p/b/util.c', 'MAIN.C')).toEqual(['p/a/util.c', 'p/b/util.c', 'MAIN.C']);
  expect(found('util.c')).toEqual([undefined, undefined, undefined]);
  expect(found('b/util.c')).toEqual([undefined, 'b/util.c', undefined]);
});
