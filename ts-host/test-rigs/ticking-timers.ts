type Levels = Record<string, boolean>;

const range = (length: number) => Array.from({ length }, (_, index) => index);
/** The manual's table: by the width's two LSBs, the extra count of each quadrant. */
const SPREAD_EXTRA = ['1000', '1010', '1110', '1111'];
const FRAMES = [1, 8, 4, 2];
/** Levels of I and Q as the count rises. */
const FORWARD = ['00', '10', '11', '01', '00'].join(' ');
const BACKWARD = [...FORWARD.split(' ')].reverse().join(' ');

/** The 3000A's timer units, stepped one peripheral clock at a time: the oracle for the lazy arithmetic. */
export class TickingTimers {
  time = 0;
  readonly written: Record<string, number> = { TAPR: 1 };
  readonly pulses: Record<string, number> = {};
  readonly status: Record<string, number> = { TACSR: 0, TBCSR: 0, ICCSR: 0, QDCSR: 0 };
  pwmRequest = false;

  private readonly countersA = range(11).map(() => 0);
  private counterB = 0;
  private readonly matches = range(3).map(() => ({ held: false, value: -1 }));
  private pwmCounter = 8191;
  private readonly captures = range(3).map(() => ({ count: 0, latch: 0, held: -1, running: false }));
  private readonly positions = [0, 0, 0];
  /** By input, such as "start1" or "I2": its pin, its last sample and its accepted level. */
  private readonly inputs = new Map<string, { pin: string | null; sample: boolean; level: boolean }>();

  constructor(readonly levels: Levels) {}

  private reg(name: string) {
    return this.written[name] ?? 0;
  }

  write(name: string, value: number) {
    const before = this.reg(name);
    this.written[name] = value;
    const n = Number(name.replace(/\D/g, ''));
    if (name.startsWith('TBL')) this.matches[n].held = true;
    if (name.startsWith('PW')) this.pwmRequest = false;
    if (name.startsWith('ICT'))
      this.captures[n].running =
        value >> 6 >= 2 || (value >> 6 === 1 && before >> 6 === 1 && this.captures[n].running);
    for (const c of [1, 2]) {
      if (name === 'ICCSR' && value & (2 << c)) {
        this.captures[c].count = 0;
        this.status.ICCSR &= ~(2 << c);
      }
      if (name === 'QDCSR' && value & (c === 1 ? 0x01 : 0x10)) this.positions[c] = 0;
      if (name === 'QDCR' && !(value & 0x20)) this.positions[c] &= 0xff;
      this.selectPins(c);
    }
  }

  read(name: string) {
    const n = Number(name.replace(/\D/g, ''));
    const capture = this.captures[n];
    if (name === 'TBCLR') return this.counterB & 0xff;
    if (name === 'TBCMR') return (this.counterB >> 2) & 0xc0;
    if (/^QDC\d/.test(name)) return name.endsWith('HR') ? this.positions[n] >> 8 : this.positions[n] & 0xff;
    if (name.startsWith('ICL')) {
      capture.held = capture.latch >> 8;
      return capture.latch & 0xff;
    }
    if (name.startsWith('ICM')) {
      const msb = capture.held < 0 ? capture.latch >> 8 : capture.held;
      capture.held = -1;
      return msb;
    }
    const status = this.status[name];
    this.status[name] = 0;
    return status;
  }

  /** The priority at which each unit requests an interrupt. */
  requests() {
    const { TACSR, TBCSR, ICCSR, QDCSR } = this.status;
    return {
      timerA: TACSR & this.reg('TACSR') ? this.reg('TACR') & 3 : 0,
      timerB: TBCSR & this.reg('TBCSR') ? this.reg('TBCR') & 3 : 0,
      inputCapture: ICCSR & this.reg('ICCSR') & 0xf0 ? this.reg('ICCR') & 3 : 0,
      quadrature: QDCSR ? this.reg('QDCR') & 3 : 0,
      pwm: this.pwmRequest ? (this.reg('PWL0R') >> 1) & 3 : 0,
    };
  }

  pwmLevel(channel: number) {
    const [lsb, msb] = [this.reg(`PWL${channel}R`), this.reg(`PWM${channel}R`)];
    const count = this.pwmCounter % 1024;
    if (Math.floor(this.pwmCounter / 1024) % FRAMES[(lsb >> 4) & 3] !== 0) return false;
    if (lsb & 1) return count % 256 < msb + Number(SPREAD_EXTRA[lsb >> 6][Math.floor(count / 256)]);
    return count <= msb * 4 + (lsb >> 6);
  }

  tick() {
    this.time++;
    const main = (this.reg('TACSR') & 1) === 1 && (!(this.reg('TAPR') & 1) || this.time % 2 === 0);
    const a1 = main && this.clockA(1);
    for (let n = 2; n <= 7; n++) if (this.reg('TACR') & (1 << n) ? a1 : main) this.clockA(n);
    if (main && this.clockA(8)) for (const c of [1, 2]) this.clockCapture(c);
    if (main && this.clockA(9)) this.clockPwm();
    if (main && this.clockA(10)) for (const c of [1, 2]) this.clockQuadrature(c);
    const source = (this.reg('TBCR') >> 2) & 3;
    if (source === 1 ? a1 : this.reg('TBCSR') & 1 && this.time % (source === 0 ? 2 : 16) === 0) this.clockB();
  }

  private clockA(n: number) {
    if (this.countersA[n]-- > 0) return false;
    this.countersA[n] = this.reg(`TAT${n}R`);
    this.pulses[`A${n}`] = (this.pulses[`A${n}`] ?? 0) + 1;
    this.status.TACSR |= (1 << n) & 0xff;
    return true;
  }

  private clockB() {
    this.counterB = (this.counterB + 1) % 1024;
    for (const n of [1, 2]) {
      const match = this.matches[n];
      const load = () => {
        match.value = match.held ? (this.reg(`TBM${n}R`) >> 6) * 256 + this.reg(`TBL${n}R`) : -1;
        match.held = false;
      };
      if (match.value < 0) load();
      if (match.value !== this.counterB) continue;
      this.pulses[`B${n}`] = (this.pulses[`B${n}`] ?? 0) + 1;
      this.status.TBCSR |= 1 << n;
      load();
    }
  }

  private clockPwm() {
    this.pwmCounter = (this.pwmCounter + 1) % 8192;
    if (this.pwmCounter % (1024 * FRAMES[(this.reg('PWL1R') >> 1) & 3]) === 0) this.pwmRequest = true;
  }

  private selectPins(c: number) {
    const select = (input: string, on: number, name: string) => {
      const pin = on ? name : null;
      const level = pin !== null && this.levels[pin];
      if (this.inputs.get(input)?.pin !== pin) this.inputs.set(input, { pin, sample: level, level });
    };
    const capturePin = (bits: number) => `P${'CDFG'[(bits >> 2) & 3]}${(bits & 3) * 2 + 1}`;
    select(`start${c}`, this.reg(`ICT${c}R`) & 0x0c, capturePin(this.reg(`ICS${c}R`) >> 4));
    select(`stop${c}`, this.reg(`ICT${c}R`) & 0x03, capturePin(this.reg(`ICS${c}R`)));
    const bits = this.reg('QDCR') >> (c === 1 ? 2 : 6);
    const q = (bits & 1) * 4 + (c - 1) * 2;
    select(`Q${c}`, bits & 2, `PF${q}`);
    select(`I${c}`, bits & 2, `PF${q + 1}`);
  }

  /** The input's level before and after this sample, as "0" or "1". */
  private sample(name: string, filtered: boolean) {
    const input = this.inputs.get(name)!;
    const [before, now] = [input.level, input.pin !== null && this.levels[input.pin]];
    if (!filtered || now === input.sample) input.level = now;
    input.sample = now;
    return `${Number(before)}${Number(input.level)}`;
  }

  private clockCapture(c: number) {
    const capture = this.captures[c];
    const trigger = this.reg(`ICT${c}R`);
    if (capture.running && ++capture.count === 0x10000) {
      capture.count = 0;
      this.status.ICCSR |= 2 << c;
    }
    const occurs = (edge: string, bits: number) => (edge === '01' && bits & 1) || (edge === '10' && bits & 2);
    const start = occurs(this.sample(`start${c}`, false), trigger >> 2);
    const stop = occurs(this.sample(`stop${c}`, false), trigger);
    if (start) this.status.ICCSR |= c === 1 ? 0x20 : 0x80;
    if (stop) this.status.ICCSR |= c === 1 ? 0x10 : 0x40;
    if ((start && trigger & 0x20) || (stop && trigger & 0x10)) capture.latch = capture.count;
    if (capture.running && stop && trigger >> 6 !== 2) capture.running = false;
    else if (start && trigger >> 6 === 1) capture.running = true;
  }

  private clockQuadrature(c: number) {
    const [i, q] = [this.sample(`I${c}`, true), this.sample(`Q${c}`, true)];
    const move = `${i[0]}${q[0]} ${i[1]}${q[1]}`;
    const top = this.reg('QDCR') & 0x20 ? 1023 : 255;
    if (FORWARD.includes(move) && this.positions[c]++ === top) {
      this.positions[c] = 0;
      this.status.QDCSR |= c === 1 ? 0x08 : 0x80;
    }
    if (BACKWARD.includes(move) && this.positions[c]-- === 0) {
      this.positions[c] = top;
      this.status.QDCSR |= c === 1 ? 0x04 : 0x40;
    }
  }
}
