import { choice, type Field, flag, optional } from '../../common/fields';
import { line } from '../fields';
import type { Output, Socket } from '../part';

export interface SlotOptions {
  readonly inserted: boolean;
  readonly detect: string | undefined;
  readonly detectLevel: 'low' | 'high';
}

type SlotFields = { [Key in keyof SlotOptions]: Field<SlotOptions[Key]> };

export const slotOptions = (level: 'low' | 'high'): SlotFields => ({
  inserted: optional(flag('Whether the card is in at the start.'), true),
  detect: optional(line("The socket's card-detect switch.")),
  detectLevel: optional(choice('The level of that line while a card is in.', ['low', 'high']), level),
});

/** A card's socket. Its switch reaches the line through a resistor, so the pin can serve as an output too. */
export class CardSlot {
  private readonly detect: Output | undefined;

  constructor(
    socket: Socket,
    readonly options: SlotOptions,
  ) {
    this.detect = options.detect === undefined ? undefined : socket.output(options.detect, { weak: true });
  }

  show(inserted: boolean): void {
    // Lines rest high as it is.
    this.detect?.drive(inserted === (this.options.detectLevel === 'high') ? null : false);
  }
}
