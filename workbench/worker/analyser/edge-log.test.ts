import { expect, it } from 'vitest';
import { Seen } from '../../protocol';
import { EDGE_CAPACITY, EdgeLog, UNKNOWN } from './edge-log';

const { LOW, HIGH } = Seen;
const BOTH = LOW | HIGH;

function logOf(...entries: [time: number, state: number][]) {
  const log = new EdgeLog();
  for (const entry of entries) log.add(...entry);
  return log;
}

it('shows a pulse far shorter than a column, and nothing where it was not recording', () => {
  const log = logOf([1.5, LOW], [3.5, HIGH], [3.5001, LOW], [5.5, UNKNOWN]);
  expect([...log.columns(0, 7, 7)]).toEqual([0, LOW, LOW, BOTH, LOW, LOW, 0]);
});

it('measures the last whole period, and none across the start of the recording or before the window', () => {
  const log = logOf([0, LOW], [1, HIGH], [2, LOW], [5, HIGH], [5.5, LOW]);
  expect(log.wave(0, 6)).toEqual({ hz: 1 / 4, duty: 1 / 4 });
  expect(log.wave(0, 4)).toBeNull();
  expect(log.wave(5.2, 6)).toBeNull();
  expect(logOf([1, HIGH], [2, LOW], [5, HIGH]).wave(0, 6)).toBeNull();
});

it('drops the old future when an edge comes in the past', () => {
  const log = logOf([0, LOW], [2.5, HIGH], [3.5, LOW], [1.5, HIGH]);
  expect([...log.columns(0, 4, 4)]).toEqual([LOW, BOTH, HIGH, HIGH]);
});

it('keeps the newest edges once it is full', () => {
  const log = new EdgeLog();
  for (let edge = 0; edge <= EDGE_CAPACITY; edge++) log.add(edge, edge % 2 ? HIGH : LOW);
  expect([...log.columns(-1, EDGE_CAPACITY - 1, 2)]).toEqual([0, BOTH]);
  expect(log.wave(0, EDGE_CAPACITY)).toEqual({ hz: 0.5, duty: 0.5 });
});
