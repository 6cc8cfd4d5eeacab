import { type Plot, Seen } from '../../../protocol';
import { withUnit } from '../../format';
import { colour } from '../../theme';

/** As in the style sheet. */
const LANE_HEIGHT = 24;
const AXIS_HEIGHT = 18;

const DIVISIONS = 10;
const MIN_LABEL_SPACING = 70;
const LANE_PADDING = 5;

function drawAxis(pen: CanvasRenderingContext2D, { span }: Plot, width: number, height: number): void {
  const labelEvery = width / DIVISIONS < MIN_LABEL_SPACING ? 5 : 1;
  const [line, dim] = [colour('line'), colour('dim')];
  pen.font = `10px ${colour('mono')}`;
  for (let division = 0; division < DIVISIONS; division++) {
    const x = Math.round((width * division) / DIVISIONS);
    pen.fillStyle = line;
    pen.fillRect(x, 0, 1, height);
    pen.fillStyle = dim;
    if (division % labelEvery === 0)
      pen.fillText(`−${withUnit(span * (1 - division / DIVISIONS), 's')}`, x + 4, 12);
  }
}

/** Each run of columns that are alike is one rectangle. */
function drawTrace(pen: CanvasRenderingContext2D, columns: Uint8Array, top: number): void {
  const [high, swing] = [top + LANE_PADDING, LANE_HEIGHT - 2 * LANE_PADDING];
  for (let start = 0, end = 0; start < columns.length; start = end) {
    const seen = columns[start];
    while (columns[end] === seen) end++;
    if (seen === Seen.HIGH) {
      pen.globalAlpha = 0.14;
      pen.fillRect(start, high, end - start, swing);
      pen.globalAlpha = 1;
    }
    const thickness = seen === (Seen.LOW | Seen.HIGH) ? swing + 1 : 1;
    if (seen) pen.fillRect(start, seen === Seen.LOW ? high + swing : high, end - start, thickness);
  }
}

export function drawPlot(canvas: HTMLCanvasElement, plot: Plot, width: number): void {
  const height = AXIS_HEIGHT + LANE_HEIGHT * plot.traces.length;
  canvas.width = width * devicePixelRatio;
  canvas.height = height * devicePixelRatio;
  canvas.style.height = `${height}px`;
  const pen = canvas.getContext('2d')!;
  pen.scale(devicePixelRatio, devicePixelRatio);
  drawAxis(pen, plot, width, height);
  pen.fillStyle = colour('signal');
  plot.traces.forEach(({ columns }, lane) => drawTrace(pen, columns, AXIS_HEIGHT + lane * LANE_HEIGHT));
}
