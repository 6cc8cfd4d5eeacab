import { systemOf } from '../../../machine/machine';
import { markOnce } from '../../debug/break-marks';
import type { Stage } from '../steps/step-type';

/** Knows whether the firmware has reached `main` since its last reset. Until then its variables hold anything. */
export class StartUp {
  onDone = (): void => {};

  /** The clock of each change, and whether it is done from then on. */
  private changes: { readonly cycles: number; readonly isDone: boolean }[];
  private unmark = (): void => {};

  constructor(private readonly stage: Stage) {
    const { machine, trial } = stage;
    // Of a machine that has run already, all that is known is that it has.
    this.changes = [{ cycles: 0, isDone: machine.registers.pc !== 0 }];
    this.follow();
    stage.defer(() => this.unmark());
    stage.defer(machine.on('reset', () => this.change(false)));
    stage.defer(
      trial.onRewind.add(() => {
        this.changes = this.changes.filter(({ cycles }) => cycles <= machine.cycles);
        this.follow();
      }),
    );
  }

  get isDone(): boolean {
    return this.changes.at(-1)!.isDone || !this.stage.symbols().table.find('main');
  }

  private change(isDone: boolean): void {
    this.changes.push({ cycles: this.stage.machine.cycles, isDone });
    this.follow();
    if (isDone) this.onDone();
  }

  private follow(): void {
    const { machine } = this.stage;
    this.unmark();
    if (this.isDone) return;
    this.unmark = markOnce(systemOf(machine), this.stage.symbols().table.find('main')!.address, () =>
      this.change(true),
    );
  }
}
