import type { ComponentChildren, VNode } from 'preact';

interface PanelProps {
  readonly name: string;
  /** Its place in the grid, and its class. */
  readonly area: string;
  /** In place of the name. */
  readonly tabs?: VNode;
  readonly tools?: ComponentChildren;
  readonly children: ComponentChildren;
}

export function Panel({ name, area, tabs, tools, children }: PanelProps): VNode {
  return (
    <section class={`panel ${area}`} style={{ gridArea: area }} aria-label={name}>
      <div class="heading">
        {tabs ?? <h2>{name}</h2>}
        <div class="tools">{tools}</div>
      </div>
      {children}
    </section>
  );
}

export const Empty = ({ children }: { children: ComponentChildren }): VNode => (
  <p class="empty">{children}</p>
);

interface TableProps {
  /** Its class. */
  readonly name?: string;
  readonly columns?: readonly string[];
  readonly children: ComponentChildren;
}

export function Table({ name, columns, children }: TableProps): VNode {
  return (
    <div class="scroll" tabIndex={0}>
      <table class={name}>
        {columns && (
          <thead>
            <tr>
              {columns.map((column) => (
                <th key={column}>{column}</th>
              ))}
            </tr>
          </thead>
        )}
        <tbody>{children}</tbody>
      </table>
    </div>
  );
}
