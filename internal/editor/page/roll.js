// Drawing: the piano roll, with its ruler and waveform, and the overview of the whole take.

/** Words a vibrato. @param {{rate: number, extent: number}} vibrato */
const vibratoText = ({ rate, extent }) => (extent >= 0.5 ? `${rate.toFixed(1)} Hz ±${extent.toFixed(0)}` : "straight");

/** Sizes a canvas to its place on the screen, and returns a pen that counts in CSS pixels. @param {HTMLCanvasElement} canvas */
function penFor(canvas) {
  const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((size) => Math.round(size * devicePixelRatio));
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d", { alpha: false }));
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  return pen;
}

class Roll {
  static curvesUpTo = 90; // seconds in sight; over more, vibrato is too fine to see
  static midlineFrom = 25; // pixels a second
  static leap = 3; // keys between two points that are not joined by a line
  static editEdge = 0.03; // seconds by which an edit reaches beyond its note

  /** @param {HTMLCanvasElement} canvas @param {HTMLCanvasElement} overview @param {View} view @param {Player} player */
  constructor(canvas, overview, view, player) {
    this.canvas = canvas;
    this.overview = overview;
    this.view = view;
    this.player = player;
    this.store = view.store;
    this.take = view.take;
    this.pen = penFor(canvas);
    const style = getComputedStyle(canvas);
    this.colour = Object.fromEntries(["in", "mid", "out", "dim", "text", "card", "edge", "good"].map((name) => [name, style.getPropertyValue("--" + name)]));
    this.font = style.fontFamily;
    /** The cents by which the edits of a revision move the pitch, from a point of the curves on. */
    this.shift = { revision: -1, from: 0, cents: new Float32Array() };
    this.fetching = false;
    /** @type {{x: number, y: number, width: number, height: number} | null} a box that is being dragged */
    this.band = null;
    this.whole = { width: 0, path: new Path2D() }; // the overview's waveform
    this.drawnAt = -Infinity;
    this.due = false;
    new ResizeObserver(() => this.wake()).observe(canvas);
  }

  wake() {
    if (this.due) return;
    this.due = true;
    requestAnimationFrame((now) => {
      const { view, player } = this;
      this.due = false;
      view.width = this.canvas.clientWidth;
      view.height = this.canvas.clientHeight;
      const moving = view.frame(this.drawnAt < 0 ? 1 : Math.min(now - this.drawnAt, 50) / 110);
      this.drawnAt = now;
      this.draw();
      this.fetchShift();
      if (moving || player.playing) this.wake();
    });
  }

  async fetchShift() {
    const { view, take, shift, store: { revision } } = this;
    const covered = shift.from <= take.point(view.from) && take.point(view.to) <= shift.from + shift.cents.length;
    if (this.fetching || view.seconds > Roll.curvesUpTo || (covered && shift.revision === revision)) return;
    const from = take.point(view.from - view.seconds), count = take.point(view.to + view.seconds) - from;
    this.fetching = true;
    const cents = await askFloats(`/edited-pitch?from=${from}&count=${count}`).catch(() => null); // saving tells of a program that has gone
    this.fetching = false;
    if (!cents) return;
    this.shift = { revision, from, cents };
    this.wake();
  }

  draw() {
    const { view } = this, pen = (this.pen = penFor(this.canvas)), notes = this.store.between(view.from, view.to);
    pen.font = "11px " + this.font;
    pen.textBaseline = "middle";
    pen.lineJoin = "round";
    this.drawLanes();
    for (const note of notes) this.drawBox(note);
    if (view.seconds <= Roll.curvesUpTo) {
      this.drawCurves(notes);
      for (const note of notes) this.drawLabel(note);
    }
    this.drawKeyboard();
    this.drawWaveform(notes);
    this.drawRuler();
    const x = view.x(this.player.seconds);
    if (x >= View.keyboard) this.fill(this.colour.good, x - 0.75, 0, 1.5, view.height);
    if (this.band) this.fill("#dcdfe622", this.band.x, this.band.y, this.band.width, this.band.height);
    this.drawOverview();
  }

  /** @param {string} colour @param {number} x @param {number} y @param {number} width @param {number} height */
  fill(colour, x, y, width, height) {
    this.pen.fillStyle = colour;
    this.pen.fillRect(x, y, width, height);
  }

  /** @param {string} colour @param {string} text @param {number} x @param {number} y */
  text(colour, text, x, y) {
    this.pen.fillStyle = colour;
    this.pen.fillText(text, x, y);
  }

  /** Calls draw for each key in sight. @param {(key: number, top: number, black: boolean) => void} draw */
  eachKey(draw) {
    const { view } = this;
    for (let key = Math.floor(view.centre - view.keys / 2); key <= Math.ceil(view.centre + view.keys / 2); key++) {
      draw(key, view.y(key + 0.5), keyName(key).includes("♯"));
    }
  }

  drawLanes() {
    const { width, height, perKey } = this.view;
    this.fill("#0b0d11", 0, 0, width, height);
    this.eachKey((key, top, black) => {
      if (!black) this.fill("#11141b", 0, top + 0.5, width, perKey - 1);
      if (key % 12 === 0) this.fill(this.colour.edge, 0, top + perKey - 0.5, width, 1);
    });
  }

  drawKeyboard() {
    const { height, perKey } = this.view;
    this.fill("#0b0d11", 0, 0, View.keyboard, height);
    this.eachKey((key, top, black) => {
      if (!black) this.fill("#262a36", 0, top + 0.5, View.keyboard - 2, perKey - 1);
      if (perKey >= 13 || key % 12 === 0) this.text(black ? this.colour.dim : this.colour.text, keyName(key), 8, top + perKey / 2);
    });
  }

  /** @param {Note} note */
  tint(note) {
    return note.vibrato === "keep" ? this.colour.in : this.colour.out;
  }

  /** @param {Note} note */
  drawBox(note) {
    const { pen } = this, { left, right, top, bottom } = this.view.box(note), selected = this.store.selection.has(note.start);
    if (right - left < 5) return this.fill(selected ? this.colour.text : this.tint(note) + "b0", left, top, Math.max(1, right - left - 0.5), bottom - top);
    pen.beginPath();
    pen.roundRect(left + 1, top, right - left - 2, bottom - top, 5);
    pen.fillStyle = this.tint(note) + (selected ? "38" : "1c");
    pen.fill();
    pen.strokeStyle = selected ? this.colour.text : this.tint(note) + "50";
    pen.lineWidth = selected ? 1.5 : 1;
    pen.stroke();
    if (selected && note.vibrato === "replace") {
      const x = this.view.x(note.start + this.take.settings(note).delay / 1000);
      if (x < right) this.fill(this.colour.out + "90", x - 0.5, top, 1, bottom - top);
    }
  }

  /** @param {Note[]} notes */
  drawCurves(notes) {
    const { take, view, shift, pen } = this, hearsEdits = this.player.version === "edited";
    const sung = (/** @type {number} */ i) => take.key[i];
    /** @type {[number, number][]} */
    const edited = notes.filter((note) => note.vibrato !== "keep").map((note) => [note.start - Roll.editEdge, note.end + Roll.editEdge]);
    const bounds = [view.from, ...edited.flat(), view.to];
    /** @type {[number, number][]} */
    const untouched = Array.from({ length: edited.length + 1 }, (_, i) => [bounds[2 * i], bounds[2 * i + 1]]);
    pen.setLineDash([3, 3]);
    if (view.perSecond > Roll.midlineFrom) this.curve([[view.from, view.to]], (i) => take.key[i] - take.swing[i] / 100, this.colour.mid + "c0", 1);
    pen.setLineDash([]);
    this.curve(untouched, sung, this.colour.in, 1.5);
    this.curve(edited, sung, this.colour.in + (hearsEdits ? "a0" : ""), hearsEdits ? 1 : 1.5);
    this.curve(edited, (i) => take.key[i] + shift.cents[i - shift.from] / 100, this.colour.out + (hearsEdits ? "" : "60"), 2);
  }

  /** @param {[number, number][]} spans @param {(point: number) => number} keyAt @param {string} colour @param {number} width */
  curve(spans, keyAt, colour, width) {
    const { take, view, pen } = this, stride = clamp(Math.floor(1 / (take.step * view.perSecond)), 1, 6);
    pen.beginPath();
    for (const [from, to] of spans) {
      const first = take.point(Math.max(from, view.from)), end = take.point(Math.min(to, view.to));
      for (let i = first - (first % stride), last = NaN; i <= end; i += stride) {
        const key = keyAt(i);
        if (Math.abs(key - last) < Roll.leap) pen.lineTo(view.x(i * take.step), view.y(key));
        else if (key > 0) pen.moveTo(view.x(i * take.step), view.y(key));
        last = key;
      }
    }
    pen.strokeStyle = colour;
    pen.lineWidth = view.perSecond < 40 ? 0.6 * width : width;
    pen.stroke();
  }

  /** @param {Note} note */
  drawLabel(note) {
    const { left, right, top } = this.view.box(note), result = this.take.result(note), x = Math.max(left, View.keyboard) + 3;
    if (note.vibrato === "keep" && !result.extent) return;
    const whole = note.vibrato === "follow" ? `lead ${Math.round(100 * note.amount)} %` : vibratoText(result);
    const width = (/** @type {string} */ line) => this.pen.measureText(line).width;
    // A short note has its label in two lines, and a shorter one only the last of them.
    const halves = whole.split(/(?<=Hz|lead) /);
    const lines = [[whole], halves, halves.slice(-1)].find((lines) => lines.every((line) => x + width(line) < right)) ?? [];
    lines.forEach((line, i) => {
      const y = top - 9 - 13 * (lines.length - 1 - i);
      this.fill("#0b0d11d0", x - 3, y - 6, width(line) + 6, 13);
      this.text(this.tint(note), line, x, y);
    });
  }

  /** Outlines the waveform of a span, in a strip. @param {number} from @param {number} seconds @param {DOMRect} strip */
  waveform(from, seconds, strip) {
    const path = new Path2D(), perPixel = seconds / strip.width, middle = strip.y + strip.height / 2;
    // The pixels keep to a grid of the take, or the outline would shimmer as it scrolls.
    const first = Math.floor(from / perPixel), left = strip.x + first - from / perPixel;
    const heights = Array.from({ length: strip.width + 2 }, (_, i) =>
      0.5 + (strip.height / 2) * this.take.peak((first + i) * perPixel, (first + i + 1) * perPixel) ** 0.7);
    heights.forEach((height, i) => path.lineTo(left + i, middle - height));
    heights.reverse().forEach((height, i) => path.lineTo(left + heights.length - 1 - i, middle + height));
    return path;
  }

  /** @param {Note[]} notes */
  drawWaveform(notes) {
    const { view, pen } = this;
    this.fill(this.colour.card, 0, view.floor, view.width, View.waveform);
    this.fill(this.colour.edge, 0, view.floor, view.width, 1);
    for (const note of notes) {
      const left = Math.max(View.keyboard, view.x(note.start));
      if (this.store.selection.has(note.start)) this.fill("#dcdfe618", left, view.floor, view.x(note.end) - left, View.waveform);
    }
    pen.fillStyle = "#3d5f80";
    pen.fill(this.waveform(view.from, view.seconds, new DOMRect(View.keyboard, view.floor + 5, view.width - View.keyboard, View.waveform - 10)));
  }

  drawRuler() {
    const { view, player: { loop, rate } } = this;
    const step = [0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 30, 60, 120, 300, 600, 1800].find((step) => step * view.perSecond > 70) ?? 3600;
    this.fill(this.colour.card, 0, 0, view.width, View.ruler);
    if (loop) this.fill(this.colour.good + "38", view.x(loop[0] / rate), 0, ((loop[1] - loop[0]) / rate) * view.perSecond, View.ruler);
    this.fill(this.colour.edge, 0, View.ruler - 1, view.width, 1);
    for (let i = Math.ceil(view.from / step); i * step < view.to; i++) {
      const x = Math.round(view.x(i * step));
      this.fill("#ffffff0c", x, View.ruler, 1, view.floor - View.ruler);
      this.fill(this.colour.edge, x, 6, 1, View.ruler - 6);
      this.text(this.colour.dim, clockText(i * step, step < 0.1 ? 2 : step < 1 ? 1 : 0), x + 5, View.ruler / 2);
    }
  }

  drawOverview() {
    const { view, take } = this, { clientWidth: width, clientHeight: height } = this.overview, perSecond = width / take.seconds;
    const pen = (this.pen = penFor(this.overview));
    if (this.whole.width !== width) this.whole = { width, path: this.waveform(0, take.seconds, new DOMRect(0, 3, width, height - 10)) };
    this.fill("#0b0d11", 0, 0, width, height);
    pen.fillStyle = "#2b4056";
    pen.fill(this.whole.path);
    let reached = -1;
    for (const note of this.store.stored) {
      const left = Math.floor(note.start * perSecond), right = Math.ceil(note.end * perSecond);
      if (note.vibrato === "keep" || right <= reached) continue;
      this.fill(this.colour.out, left, height - 4, right - left, 3);
      reached = right;
    }
    const shown = Math.max(3, view.seconds * perSecond);
    this.fill("#dcdfe61c", view.from * perSecond, 0, shown, height);
    pen.strokeStyle = this.colour.dim;
    pen.strokeRect(view.from * perSecond + 0.5, 0.5, shown - 1, height - 1);
    this.fill(this.colour.good, this.player.seconds * perSecond - 0.5, 0, 1, height);
  }
}
