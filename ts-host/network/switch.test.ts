import { expect, it } from 'vitest';
import { Switch } from './switch';

it('floods a frame for an unknown station, and sends one for a known station to its port alone', () => {
  const reached: number[] = [];
  const fabric = new Switch(3, (_frame, _from, to) => reached.push(to));
  const route = (destination: number, source: number, port: number) => {
    fabric.take(Uint8Array.of(2, 0, 0, 0, 0, destination, 2, 0, 0, 0, 0, source, 8, 0), port);
    return reached.splice(0);
  };
  expect(route(11, 10, 0)).toEqual([1, 2]);
  expect(route(10, 11, 1)).toEqual([0]);
  expect(route(11, 10, 0)).toEqual([1]);
  expect(route(10, 12, 0)).toEqual([]);
});
