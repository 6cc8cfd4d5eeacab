import { Handles } from '@vscode/debugadapter';
import type { DebugProtocol as P } from '@vscode/debugprotocol';
import type { Debugger, RegisterView, VariableView } from '../../tools/debug/debugger';
import { InputError } from '../../common/errors';
import {
  ioRegisterText,
  registerName,
  registerText,
  Terms,
  valueText,
} from '../../tools/debug/session/terms';
import { fieldBits, fieldText, flagsText, REGISTER_ROWS } from '../debug/views';
import { referenceOf } from './references';

/** Something that the editor can unfold. */
interface Container {
  readonly frame: number;
  list(): P.Variable[];
}

const POINTING_REGISTERS = ['pc', 'sp', 'hl', 'de', 'bc', 'ix', 'iy'];
const readOnly = (name: string, value: string, variablesReference = 0): P.Variable => ({
  name,
  value,
  variablesReference,
  presentationHint: { attributes: ['readOnly'] },
});

/** The trees of locals, globals, registers and peripherals. Their references hold until the machine moves. */
export class Variables {
  private readonly containers = new Handles<Container>();

  constructor(private readonly debug: Debugger) {}

  forget(): void {
    this.containers.reset();
  }

  scopes(frame: number): P.Scope[] {
    const { debug } = this;
    const scope = (name: string, list: Container['list'], more: Partial<P.Scope> = {}): P.Scope => ({
      name,
      variablesReference: this.containers.create({ frame, list }),
      expensive: false,
      ...more,
    });
    return [
      scope('Locals', () => this.ofC(debug.locals(frame), frame), { presentationHint: 'locals' }),
      scope('Globals', () => this.ofC(debug.globals(), frame)),
      scope('Registers', () => this.registers(), { presentationHint: 'registers' }),
      scope('Peripherals', () => this.peripherals(), { expensive: true }),
    ];
  }

  list({ variablesReference, start = 0, count }: P.VariablesArguments): P.Variable[] {
    return this.container(variablesReference)
      .list()
      .slice(start, count ? start + count : undefined);
  }

  /** What `evaluate` takes for one that was listed. */
  termOf(variablesReference: number, name: string): { term: string; frame: number } {
    const { frame, list } = this.container(variablesReference);
    const term = list().find((each) => each.name === name)?.evaluateName;
    if (term === undefined) throw new InputError(`${name} is not a variable or a register`);
    return { term, frame };
  }

  evaluate(term: string, frame: number): P.Variable {
    const { text, variable, ioRegister } = new Terms(this.debug, frame).read(term);
    if (variable) return this.ofC([variable], frame)[0];
    return ioRegister ? this.ofIo(ioRegister) : { name: term, value: text, variablesReference: 0 };
  }

  assign(term: string, value: string, frame: number): P.Variable {
    // The editor offers the value as it is shown, such as `65 'A'`.
    new Terms(this.debug, frame).assign(term, value.trim().replace(/^(-?[\w.]+) ['"<].*$/, '$1'));
    return this.evaluate(term, frame);
  }

  private container(reference: number): Container {
    const container = this.containers.get(reference);
    if (!container) throw new InputError('The machine has moved on since that variable was listed');
    return container;
  }

  private unfolding(list: Container['list'], frame = 0): number {
    return this.containers.create({ frame, list });
  }

  private ofC(views: readonly VariableView[], frame: number): P.Variable[] {
    return views.map((view) => ({
      name: view.name,
      value: valueText(view),
      type: view.type,
      evaluateName: view.expression,
      memoryReference: view.address && referenceOf(view.address),
      variablesReference: view.hasChildren
        ? this.unfolding(() => this.ofC(this.debug.children(view.expression, frame), frame), frame)
        : 0,
    }));
  }

  private registers(): P.Variable[] {
    const { debug } = this;
    const terms = new Terms(debug);
    const registers = ['a' as const, ...REGISTER_ROWS.flat()].map((key) => ({
      name: registerName(key),
      value: registerText(debug, key),
      evaluateName: `$${registerName(key)}`,
      memoryReference: POINTING_REGISTERS.includes(key) ? referenceOf(terms.address(`$${key}`)) : undefined,
      variablesReference: 0,
    }));
    return [...registers, readOnly('flags', flagsText(debug)), readOnly('clock', `${debug.machine.cycles}`)];
  }

  private peripherals(): P.Variable[] {
    return this.debug.peripherals().map(({ name, registers }) =>
      readOnly(
        name,
        '',
        this.unfolding(() => registers.map((register) => this.ofIo(register))),
      ),
    );
  }

  private ofIo(register: RegisterView): P.Variable {
    const { name, fields } = register;
    const list = (): P.Variable[] =>
      fields.map((field) => readOnly(`${field.name} [${fieldBits(field)}]`, fieldText(field)));
    return {
      ...readOnly(name, ioRegisterText(register), fields.length > 0 ? this.unfolding(list) : 0),
      evaluateName: name,
    };
  }
}
