import { findPreset } from '../boards/board';
import { checkDescription } from '../boards/description';
import { PRESETS } from '../boards/presets';
import { hex } from '../common/hex';
import { alignColumns } from './columns';

const HEADINGS = ['name', 'ID', 'chip', 'crystal MHz', 'flash KB', 'RAM KB', 'not modelled'];

export function listBoards(): string {
  const rows = PRESETS.map(({ description, notModelled }) => {
    const { name, boardId, chip, crystalHz, memories } = checkDescription(description);
    const sizes = (kind: string): string =>
      memories.flatMap((memory) => (memory.kind === kind ? memory.sizeKB : [])).join(' + ');
    const id = boardId === undefined ? '' : hex(boardId, 4);
    return [name, id, chip, String(crystalHz / 1e6), sizes('flash'), sizes('ram'), notModelled.join(', ')];
  });
  return alignColumns([HEADINGS, ...rows]);
}

export function describeBoard(name: string): string {
  const asIds = (key: string, value: unknown): unknown =>
    key === 'id' || key === 'boardId' ? hex(value as number, 4) : value;
  return `${JSON.stringify(checkDescription(findPreset(name).description), asIds, 2)}\n`;
}
