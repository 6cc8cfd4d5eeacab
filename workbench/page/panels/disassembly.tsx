import type { VNode } from 'preact';
import type { InstructionView } from '../../../ts-host/tools/debug/debugger';
import { hexDigits } from '../../../ts-host/common/hex';
import { formatAddress } from '../format';
import { details, refocus, running } from '../state';
import { Listing, type Row } from '../widgets/listing';
import { Empty } from '../widgets/panel';
import { textOf } from './source';

function Instruction({ place, bytes, text }: InstructionView): VNode {
  const [, mnemonic, operands] = /^((?:(?:altd|ioi|ioe)\s+)*\S*)\s*(.*)$/i.exec(text)!;
  return (
    <>
      <span class="address">{formatAddress(place.address)}</span>
      <span class="bytes">{bytes.map((byte) => hexDigits(byte)).join(' ')}</span>
      <span class="mnemonic">{mnemonic} </span>
      <span>{operands}</span>
    </>
  );
}

/** The symbol and the source line that begin at an instruction. */
function headings({ label, place: { source } }: InstructionView, previous?: InstructionView): Row[] {
  const rows: Row[] = label ? [{ content: <span class="label">{label}:</span> }] : [];
  if (
    source &&
    (source.line !== previous?.place.source?.line || source.file !== previous.place.source.file)
  ) {
    const text = textOf(source.file)?.[source.line - 1]?.trim();
    rows.push({
      content: (
        <span class="comment">{text ? `${source.line}  ${text}` : `${source.file}:${source.line}`}</span>
      ),
    });
  }
  return rows;
}

const moreRow = (text: string, { place }: InstructionView): Row => ({
  content: text,
  action: () => refocus({ code: place.address }),
});

export function Disassembly(): VNode {
  if (!details.value) return <Empty>No board is on.</Empty>;
  const { listing, spotlight, breakpoints, place: pc } = details.value;
  const marked = new Set(breakpoints.flatMap(({ places }) => places.map(({ physical }) => physical)));
  const rows = [moreRow('Earlier…', listing[0])];
  let reveal = -1;
  listing.forEach((instruction, at) => {
    const { address, physical } = instruction.place;
    rows.push(...headings(instruction, listing[at - 1]));
    if (address.logical === spotlight.logical) reveal = rows.length;
    rows.push({
      where: address,
      hasBreakpoint: marked.has(physical),
      isPc: physical === pc.physical && !running.value,
      content: <Instruction {...instruction} />,
    });
  });
  rows.push(moreRow('Later…', listing.at(-1)!));
  return (
    <Listing
      label="Disassembly"
      count={rows.length}
      rowAt={(at) => rows[at]}
      reveal={reveal}
      revealKey={formatAddress(listing[0].place.address)}
    />
  );
}
