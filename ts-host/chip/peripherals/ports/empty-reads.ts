import { hex } from '../../../common/hex';
import type { ChipServices } from '../../unit';
import { BANK_SHIFT } from './io-bank';

/** More than a probe for a part takes, or a scan of the bank. */
const READS_OF_A_WAIT = 250;

/** Tells firmware that keeps reading an external I/O address at which nothing answers. */
export class EmptyReads {
  private counts: Uint8Array | null = null;

  constructor(private readonly services: ChipServices) {}

  note(address: number): void {
    const counts = (this.counts ??= new Uint8Array(0x10000));
    if (counts[address] === READS_OF_A_WAIT || ++counts[address] < READS_OF_A_WAIT) return;
    const bank = address >> BANK_SHIFT;
    this.services.notice(
      `io-bank-${bank}-empty`,
      `Firmware keeps reading ${hex(address, 4)} in I/O bank ${bank}, where nothing answers: the board is empty there, and may lack a part`,
    );
  }
}
