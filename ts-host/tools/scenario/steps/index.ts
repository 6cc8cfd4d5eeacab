import { setControl, tap } from './controls';
import { closeTcp, waitTcp, waitUdp, writeTcp, writeUdp } from './conversations';
import { expectExpression, waitExpression } from './expressions';
import { FUZZ_STEPS } from './fuzz';
import { httpRequest } from './http';
import { expectPin, setPin, waitPin } from './pins';
import { reset, SWEEP_KEY, sweepPowerCuts } from './power';
import { expectReading, waitReading } from './readings';
import { takeScreenshot } from './screenshot';
import { waitSerial, writeSerial } from './serial';
import type { StepType } from './step-type';
import { delay, waitExit } from './time';

/** By their keys in a scenario. Those that Wokwi has too are under its names. */
export const STEP_TYPES: Readonly<Record<string, StepType>> = {
  delay,
  'wait-serial': waitSerial,
  'write-serial': writeSerial,
  'set-pin': setPin,
  'expect-pin': expectPin,
  'wait-pin': waitPin,
  'set-control': setControl,
  tap,
  'expect-reading': expectReading,
  'wait-reading': waitReading,
  'expect-expression': expectExpression,
  'wait-expression': waitExpression,
  'take-screenshot': takeScreenshot,
  'http-request': httpRequest,
  'write-tcp': writeTcp,
  'wait-tcp': waitTcp,
  'close-tcp': closeTcp,
  'write-udp': writeUdp,
  'wait-udp': waitUdp,
  'wait-exit': waitExit,
  reset,
  [SWEEP_KEY]: sweepPowerCuts,
  ...FUZZ_STEPS,
};
