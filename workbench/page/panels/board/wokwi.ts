// The pictures of parts that come from @wokwi/elements. Each module defines its custom element.
import '@wokwi/elements/dist/esm/led-element.js';
import '@wokwi/elements/dist/esm/pushbutton-element.js';

declare module 'preact' {
  // eslint-disable-next-line @typescript-eslint/no-namespace -- JSX's types are extended in no other way
  namespace JSX {
    interface IntrinsicElements {
      'wokwi-led': { color: string; value: boolean; brightness: number };
      'wokwi-pushbutton': { color: string; pressed: boolean };
    }
  }
}
