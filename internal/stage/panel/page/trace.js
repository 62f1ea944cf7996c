// The scrolling trace. Pitches are in cents above MIDI key 0, and 0 is no pitch.

const pitchClasses = ["C", "C♯", "D", "D♯", "E", "F", "F♯", "G", "G♯", "A", "A♯", "B"];

/** @param {number} key a MIDI key @returns {string} */
const noteName = (key) => pitchClasses[key % 12] + (Math.floor(key / 12) - 1);

class Trace {
  static kept = 1024; // points; more than the widest screen shows
  static blip = 5; // points
  static leap = 300; // cents between two points that are not joined by a line

  /** @param {HTMLCanvasElement} canvas */
  constructor(canvas) {
    this.canvas = canvas;
    this.pen = canvas.getContext("2d");
    this.points = new Float32Array(3 * Trace.kept); // in, midline, out
    this.count = 0;
    this.perSecond = 100;
    this.head = 0; // the point at the right edge; it trails count, to scroll evenly
    this.centre = 6900;
    this.reach = 150; // cents from the centre to the top
    this.drawnAt = 0;
    this.due = false;
    const style = getComputedStyle(canvas);
    this.colour = Object.fromEntries(["in", "mid", "out", "dim"].map((name) => [name, style.getPropertyValue("--" + name)]));
    this.font = "11px " + style.fontFamily;
    new ResizeObserver(() => this.wake()).observe(canvas);
  }

  /** @param {number[]} triples */
  add(triples) {
    for (let i = 0; i < triples.length; i += 3, this.count++) {
      this.points.set(triples.slice(i, i + 3), 3 * (this.count % Trace.kept));
    }
    if (triples.length) this.wake();
  }

  at(index, line) {
    return index < Math.max(0, this.count - Trace.kept) ? 0 : this.points[3 * (index % Trace.kept) + line];
  }

  wake() {
    if (this.due) return;
    this.due = true;
    requestAnimationFrame((now) => {
      this.due = false;
      this.follow(Math.min((now - this.drawnAt) / 1000, 0.25));
      this.drawnAt = now;
      this.draw();
      if (this.head < this.count - 1) this.wake();
    });
  }

  // shown is the number of points across the screen.
  get shown() {
    return this.perSecond * Math.min(6, Math.max(2.5, this.canvas.clientWidth / 190));
  }

  // follow scrolls, and frames every note on the screen. The frame widens at once, and narrows gently.
  follow(seconds) {
    const behind = (this.count - this.head) / this.perSecond;
    const pace = behind > 0.5 ? Infinity : 0.5 + behind / 0.16;
    this.head = Math.min(this.count - 1, this.head + pace * Math.max(seconds, 0.001) * this.perSecond);

    let low = Infinity, high = -Infinity;
    for (let i = Math.floor(this.head - this.shown); i < this.count; i++) {
      const sung = this.at(i, 0), heard = this.at(i, 2) || sung;
      if (this.inNote(i)) [low, high] = [Math.min(low, sung, heard), Math.max(high, sung, heard)];
    }
    if (low > high) return;
    const reach = Math.max(150, 0.56 * (high - low) + 20), ease = 1 - Math.exp(-seconds / 0.4);
    const top = Math.max(high + 0.06 * reach, this.centre + this.reach + ease * ((low + high) / 2 + reach - this.centre - this.reach));
    const bottom = Math.min(low - 0.06 * reach, this.centre - this.reach + ease * ((low + high) / 2 - reach - this.centre + this.reach));
    [this.centre, this.reach] = [(top + bottom) / 2, (top - bottom) / 2];
  }

  // inNote is false where there is no pitch, and for a blip too short to be a note, which is neither framed nor drawn.
  inNote(index) {
    const joined = (i) => this.at(i, 0) && this.at(i + 1, 0) && Math.abs(this.at(i + 1, 0) - this.at(i, 0)) < Trace.leap;
    let first = index, last = index;
    while (last - first < Trace.blip && joined(first - 1)) first--;
    while (last - first < Trace.blip && last + 1 < this.count && joined(last)) last++;
    return last - first === Trace.blip;
  }

  draw() {
    const { canvas, pen } = this;
    const width = canvas.clientWidth, height = canvas.clientHeight, scale = Math.min(devicePixelRatio, 2);
    if (canvas.width !== Math.round(width * scale) || canvas.height !== Math.round(height * scale)) {
      [canvas.width, canvas.height] = [Math.round(width * scale), Math.round(height * scale)];
    }
    pen.setTransform(scale, 0, 0, scale, 0, 0);
    pen.clearRect(0, 0, width, height);
    const y = (cents) => (height / 2) * (1 - (cents - this.centre) / this.reach);
    const left = 40, right = width - 14;
    this.drawNotes(y, left, width, height);

    const { shown } = this;
    const x = (index) => right - ((this.head - index) / shown) * (right - left);
    const first = Math.ceil(this.head - shown), last = Math.floor(this.head);
    pen.lineJoin = pen.lineCap = "round";
    this.drawLine(0, first, last, x, y, this.colour.in, 1.5);
    this.drawLine(1, first, last, x, y, this.colour.mid, 1.2);
    this.drawLine(2, first, last, x, y, this.colour.out, 2.4);
  }

  drawNotes(y, left, width, height) {
    const { pen } = this;
    const spacing = y(0) - y(100);
    pen.font = this.font;
    pen.textBaseline = "middle";
    for (let key = Math.max(0, Math.ceil((this.centre - this.reach) / 100)); y(100 * key) > 0; key++) {
      const name = noteName(key), level = Math.round(y(100 * key)), natural = !name.includes("♯");
      const labelled = spacing > 16 || (spacing > 10 && natural) || key % 12 === 0 || (spacing > 3 && key % 12 === 7);
      if (!labelled && spacing < 6) continue;
      pen.fillStyle = natural ? "#232733" : "#171a22";
      pen.fillRect(left, level, width - left, 1);
      pen.fillStyle = this.colour.dim;
      if (labelled && level > 7 && level < height - 7) pen.fillText(name, 10, level + 1);
    }
  }

  drawLine(line, first, last, x, y, colour, thickness) {
    const { pen } = this;
    const dotted = line === 1;
    pen.beginPath();
    for (let i = first, before = 0; i <= last; i++) {
      const cents = this.inNote(i) ? this.at(i, line) : 0;
      // Dots are tied to points, so that they scroll with the line.
      const joined = before && Math.abs(cents - before) < Trace.leap && !(dotted && i % 4 > 1);
      if (cents) joined ? pen.lineTo(x(i), y(cents)) : pen.moveTo(x(i), y(cents));
      before = cents;
    }
    pen.strokeStyle = pen.fillStyle = colour;
    pen.lineWidth = thickness;
    pen.stroke();
    if (!dotted && this.at(last, line) && this.inNote(last)) {
      pen.beginPath();
      pen.arc(x(last), y(this.at(last, line)), thickness + 1.5, 0, 2 * Math.PI);
      pen.fill();
    }
  }
}
