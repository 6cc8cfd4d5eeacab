import { describe, expect, it } from 'vitest';
import { parseSerial, withDefaultPort } from './serial';
import { choiceOf, parseCount, parseDuration, parseLogicalAddress } from '../../../common/values';

describe('option values', () => {
  it.each([
    ['2s', 2],
    ['2', 2],
    ['.5ms', 0.0005],
    ['250us', 0.00025],
    ['1.5min', 90],
    ['1H', 3600],
  ])('reads the time %s', (text, seconds) => expect(parseDuration(text)).toBeCloseTo(seconds, 12));

  it.each(['', 's', '-1s', '2 weeks', '1e999', 'Infinity'])('refuses the time %j', (text) =>
    expect(() => parseDuration(text)).toThrow('Expected a time'),
  );

  it.each([
    ['0', 0],
    ['5e6', 5_000_000],
    ['1_000', 1000],
    ['0xFF', 255],
  ])('reads the count %s', (text, count) => expect(parseCount(text)).toBe(count));

  it.each(['', ' ', '1.5', '-1', '12x', '1e30'])('refuses the count %j', (text) =>
    expect(() => parseCount(text)).toThrow('Expected a whole number'),
  );

  it('keeps an address within 64 KB', () => {
    expect(parseLogicalAddress('0xffff')).toBe(0xffff);
    expect(() => parseLogicalAddress('0x10000')).toThrow('0xffff');
  });

  it('takes a choice in any case', () => expect(choiceOf(['3000a'])('3000A')).toBe('3000a'));
});

describe('--serial', () => {
  it.each([
    ['b=pty', { B: { kind: 'pty' } }],
    ['A=tcp:2000', { A: { kind: 'tcp', host: '127.0.0.1', port: 2000 } }],
    ['A=tcp:localhost:0', { A: { kind: 'tcp', host: 'localhost', port: 0 } }],
    ['A=tcp:[::1]:23', { A: { kind: 'tcp', host: '::1', port: 23 } }],
    ['F=file:a=b:c', { F: { kind: 'file', path: 'a=b:c' } }],
  ])('reads %s', (text, wiring) => expect(parseSerial(text)).toEqual(wiring));

  it.each(['stdio', 'G=stdio', 'A=', 'A=file:', 'A=tcp:', 'A=tcp::23', 'A=tcp:70000', 'A=udp:1'])(
    'refuses %s',
    (text) => expect(() => parseSerial(text)).toThrow('Expected'),
  );

  it('refuses two cables on a port, and two ports on stdio', () => {
    expect(() => parseSerial('A=pty', parseSerial('A=stdio'))).toThrow('Port A is already connected');
    expect(() => parseSerial('B=stdio', parseSerial('C=stdio'))).toThrow('Port C is already on stdio');
  });

  it('puts port A on stdio unless either is taken', () => {
    expect(withDefaultPort(parseSerial('B=pty'))).toEqual({ A: { kind: 'stdio' }, B: { kind: 'pty' } });
    expect(withDefaultPort(parseSerial('A=pty'))).toEqual({ A: { kind: 'pty' } });
    expect(withDefaultPort(parseSerial('B=stdio'))).toEqual({ B: { kind: 'stdio' } });
  });
});
