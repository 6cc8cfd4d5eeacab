import type { VNode } from 'preact';
import { useRef } from 'preact/hooks';
import { PRESETS } from '../../../ts-host/boards/presets';
import type { EngineName } from '../../../ts-host/machine/run/engines';
import { DEFAULT_HARDWARE } from '../../protocol';
import { download } from '../files/download';
import { call } from '../emulator';
import { demos, start } from '../files/launch';
import { AUTO_BOARD, changeBoard, changeHardware } from '../files/loading';
import { openPicked } from '../files/user-files';
import { attempt } from '../refresh';
import { engine, isTest, program, settings } from '../state';
import { switchTheme, theme } from '../theme';
import { configure, controls, playAgain } from '../transport';
import { Check, Icon, Select, Tabs } from '../widgets/inputs';

const ENGINES: readonly EngineName[] = ['jit', 'blocks', 'interpreter'];
const PRESET_NAMES = PRESETS.map(({ description }) => description.name);

function OpenButton({ label, accept }: { label: string; accept?: string }): VNode {
  const input = useRef<HTMLInputElement>(null);
  const onChange = (): void => {
    openPicked(input.current!.files!);
    // The same file may be picked again after a rebuild.
    input.current!.value = '';
  };
  return (
    <>
      <button onClick={() => input.current!.click()}>{label}</button>
      <input ref={input} type="file" hidden multiple={!accept} accept={accept} onChange={onChange} />
    </>
  );
}

function HardwareChoice(): VNode {
  const { board, watchdog, fastSerial } = program.value?.hardware ?? DEFAULT_HARDWARE;
  const name = typeof board === 'string' ? board.toLowerCase() : `${board.name ?? 'custom'} (file)`;
  const disabled = !program.value;
  return (
    <>
      <label>
        Board
        <Select
          label="Board"
          options={[...new Set([...(program.value?.image ? [AUTO_BOARD] : []), ...PRESET_NAMES, name])]}
          value={name}
          disabled={disabled}
          onChange={changeBoard}
        />
      </label>
      <Check
        label="Watchdog"
        hint="The watchdog can reset the chip. A change restarts the board."
        checked={watchdog}
        disabled={disabled}
        onChange={(on) => changeHardware({ watchdog: on })}
      />
      <Check
        label="Fast serial"
        hint="Serial bytes take no time and need no pin set-up. A change restarts the board."
        checked={fastSerial}
        disabled={disabled}
        onChange={(on) => changeHardware({ fastSerial: on })}
      />
    </>
  );
}

export function SetUpBar(): VNode {
  const { image, scenario, symbols = [] } = program.value ?? {};
  const titles = demos.value.map(({ title }) => title);
  const otherTheme = `Switch to ${theme.value === 'dark' ? 'light' : 'dark'}`;
  return (
    <div class="bar">
      <h1>
        <img src="icon.svg" alt="" />
        Rabbit 3000 <span>Workbench</span>
      </h1>
      <div class="group">
        <OpenButton label="Open…" />
        <Select
          label="Demos"
          options={titles}
          onChange={(title) => attempt(() => start(demos.value[titles.indexOf(title)]))}
        />
      </div>
      <div class="file" title={symbols.map(({ name }) => name).join('\n')}>
        <b>{image?.name ?? 'No image'}</b>
        {image && (symbols.length > 0 ? ' with symbols' : ' without symbols')}
        {scenario && `, playing ${scenario.name}`}
      </div>
      {isTest.value && <button onClick={playAgain}>Play again</button>}
      <div class="group">
        <HardwareChoice />
        <button class="quiet" aria-label={otherTheme} title={otherTheme} onClick={switchTheme}>
          <Icon path="M8 2.5a5.5 5.5 0 1 0 0 11 5.5 5.5 0 0 0 0-11v11M9.5 3v10M11 3.8v8.4M12.3 5v6" />
        </button>
      </div>
    </div>
  );
}

export function RunBar(): VNode {
  const { speed, alwaysRecord } = settings.value;
  return (
    <div class="bar">
      <div class="group transport">
        {controls.value.map(({ label, hint, key, icon, enabled, act }) => (
          // Not `disabled`, which would drop the keyboard's focus at each step.
          <button
            key={key}
            title={`${hint} (${key})`}
            aria-keyshortcuts={key}
            aria-disabled={!enabled}
            onClick={() => enabled && act()}
          >
            <Icon path={icon} />
            {label}
          </button>
        ))}
      </div>
      <div class="group">
        <Tabs
          role="radio"
          label="Speed"
          options={['real-time', 'full']}
          value={speed}
          textOf={(each) => (each === 'full' ? 'Full speed' : 'Real time')}
          onChange={(chosen) => configure({ speed: chosen })}
        />
        <Check
          label="Record"
          hint="Keep the history for going back, and the analyser's traces. This costs speed."
          checked={alwaysRecord || speed === 'real-time'}
          disabled={speed === 'real-time'}
          onChange={(on) => configure({ alwaysRecord: on })}
        />
      </div>
      <label class="group">
        Engine
        <Select
          label="Engine"
          options={ENGINES}
          value={engine.value}
          onChange={(name) => configure({ engine: name })}
        />
      </label>
      <div class="group end">
        <button disabled={!program.value} onClick={() => download('r3ks', () => call('snapshot'))}>
          Save snapshot
        </button>
        <OpenButton label="Load snapshot…" accept=".r3ks" />
      </div>
    </div>
  );
}
