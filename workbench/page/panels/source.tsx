import { computed } from '@preact/signals';
import type { VNode } from 'preact';
import type { SourceLine } from '../../../ts-host/tools/debug/symbols';
import { findSource } from '../files/sources';
import { codeLines, details, running, sourceFocus, sources } from '../state';
import { Select } from '../widgets/inputs';
import { Listing, type Row } from '../widgets/listing';
import { Empty } from '../widgets/panel';

/** The lines of the opened file that the symbols mean by that name. */
export function textOf(file: string): readonly string[] | undefined {
  return findSource(sources.value, file, [...codeLines.value.keys()]);
}

let lastShown: SourceLine | undefined;

/** It does not chase a running PC, so that a line can be clicked. */
const shown = computed(() => {
  const files = [...codeLines.value.keys()];
  const atPc = running.value ? undefined : details.value?.place.source;
  const fallback = { file: files.find(textOf) ?? files[0], line: 1 };
  const candidates = [sourceFocus.value, atPc, lastShown, fallback];
  return (lastShown = candidates.find((each) => each && codeLines.value.has(each.file)) ?? undefined);
});

export function SourceChoice(): VNode | null {
  if (!shown.value) return null;
  return (
    <Select
      label="Source file"
      options={[...codeLines.value.keys()]}
      value={shown.value.file}
      onChange={(file) => (sourceFocus.value = { file, line: 1 })}
    />
  );
}

export function Source(): VNode {
  if (!shown.value)
    return <Empty>There are no line numbers. Build with sdcc --debug, and open the .cdb and .c files.</Empty>;
  const { file, line } = shown.value;
  const text = textOf(file);
  if (!text) return <Empty>Open or drop {file} to see it here.</Empty>;

  const isAt = (source: SourceLine | undefined, number: number): boolean =>
    source?.file === file && source.line === number;
  const breakpoints = details.value?.breakpoints.flatMap(({ places }) => places) ?? [];
  const rowAt = (index: number): Row => ({
    where: codeLines.value.get(file)!.has(index + 1) ? `${file}:${index + 1}` : undefined,
    hasBreakpoint: breakpoints.some(({ source }) => isAt(source, index + 1)),
    isPc: !running.value && isAt(details.value?.place.source, index + 1),
    content: (
      <>
        <span class="number">{index + 1}</span>
        <span>{text[index]}</span>
      </>
    ),
  });
  return <Listing label={file} count={text.length} rowAt={rowAt} reveal={line - 1} revealKey={file} />;
}
