import type { ComponentChildren, VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Where } from '../../../ts-host/tools/debug/debugger';
import { classes } from '../format';
import { toggleBreakpoint } from '../transport';
import { useSize } from './use-size';

/** As in the style sheet. */
const ROW_HEIGHT = 18;
const SPARE_ROWS = 10;

export interface Row {
  readonly content: ComponentChildren;
  /** Where its breakpoint goes, if it can have one. */
  readonly where?: Where;
  readonly hasBreakpoint?: boolean;
  readonly isPc?: boolean;
  /** In place of setting a breakpoint. */
  readonly action?: () => void;
}

interface ListingProps {
  readonly label: string;
  readonly count: number;
  rowAt(index: number): Row;
  /** The row to bring into view, whenever it or `revealKey` changes. -1 for none. */
  readonly reveal: number;
  readonly revealKey: string;
}

function activate({ where, action }: Row): void {
  if (action) action();
  else if (where !== undefined) toggleBreakpoint(where);
}

/** Lines of code with a gutter for breakpoints. Only the rows in view exist. */
export function Listing({ label, count, rowAt, reveal, revealKey }: ListingProps): VNode {
  const box = useRef<HTMLDivElement>(null);
  const { height } = useSize(box);
  const [top, setTop] = useState(0);
  const [cursor, setCursor] = useState(0);
  const pageRows = Math.max(1, Math.floor(height / ROW_HEIGHT));

  const moveTo = (row: number, margin: number): void => {
    const element = box.current!;
    const offset = row - element.scrollTop / ROW_HEIGHT;
    const landing = margin > 0 ? Math.floor(pageRows / 3) : offset < 0 ? 0 : pageRows - 1;
    if (offset < margin || offset > pageRows - 1 - margin) element.scrollTop = (row - landing) * ROW_HEIGHT;
    setTop(element.scrollTop);
    setCursor(row);
  };
  useLayoutEffect(() => void (reveal >= 0 && moveTo(reveal, 2)), [reveal, revealKey, height > 0]);

  const onKeyDown = (event: KeyboardEvent): void => {
    const step = {
      ArrowUp: -1,
      ArrowDown: 1,
      PageUp: -pageRows,
      PageDown: pageRows,
      Home: -count,
      End: count,
    }[event.key];
    if (step) moveTo(Math.max(0, Math.min(count - 1, cursor + step)), 0);
    else if ((event.key === 'Enter' || event.key === ' ') && cursor < count) activate(rowAt(cursor));
    else return;
    event.preventDefault();
  };

  const first = Math.max(0, Math.min(count, Math.floor(top / ROW_HEIGHT)) - SPARE_ROWS);
  const rows = Array.from({ length: Math.min(count - first, pageRows + 2 * SPARE_ROWS) }, (_, at) => {
    const [index, row] = [first + at, rowAt(first + at)];
    return (
      <div
        key={index}
        id={`code-row-${index}`}
        role="option"
        aria-selected={index === cursor}
        aria-checked={row.where === undefined ? undefined : Boolean(row.hasBreakpoint)}
        class={classes({ row: true, pc: row.isPc, action: row.action })}
        onClick={() => {
          setCursor(index);
          row.action?.();
        }}
      >
        <span class="gutter" onClick={() => row.action ?? activate(row)} />
        {row.content}
      </div>
    );
  });
  return (
    <div
      ref={box}
      class="listing scroll"
      role="listbox"
      aria-label={label}
      aria-activedescendant={`code-row-${cursor}`}
      tabIndex={0}
      onKeyDown={onKeyDown}
      onScroll={({ currentTarget }) => setTop(currentTarget.scrollTop)}
    >
      <div style={{ height: `${count * ROW_HEIGHT}px`, paddingTop: `${first * ROW_HEIGHT}px` }}>{rows}</div>
    </div>
  );
}
