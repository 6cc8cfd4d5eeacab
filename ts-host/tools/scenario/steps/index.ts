import { httpRequest } from './http';
import { expectReading, setControl, waitReading } from './parts';
import { expectPin, setPin, waitPin } from './pins';
import { takeScreenshot } from './screenshot';
import { waitSerial, writeSerial } from './serial';
import type { StepType } from './step-type';
import { delay, reset, waitExit } from './time';

/** By their keys in a scenario. Those that Wokwi has too are under its names. */
export const STEP_TYPES: Readonly<Record<string, StepType>> = {
  delay,
  'wait-serial': waitSerial,
  'write-serial': writeSerial,
  'set-pin': setPin,
  'expect-pin': expectPin,
  'wait-pin': waitPin,
  'set-control': setControl,
  'expect-reading': expectReading,
  'wait-reading': waitReading,
  'take-screenshot': takeScreenshot,
  'http-request': httpRequest,
  'wait-exit': waitExit,
  reset,
};
