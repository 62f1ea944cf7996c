// The take as the program describes it, and what can be measured on its curves.

/**
 * @typedef {"keep" | "remove" | "scale" | "replace" | "follow"} Action
 * @typedef {{vibrato: Action, amount: number, values?: Record<string, number>}} Edit
 * @typedef {Edit & {start: number, end: number}} Note Never changed once it is made.
 * @typedef {{name: string, description: string, edit: Edit, existing: boolean}} Preset
 * @typedef {object} Description
 * @property {string} name
 * @property {string} fingerprint
 * @property {string} lead its name; empty without one
 * @property {number} sampleRate
 * @property {number} channels
 * @property {number} frames
 * @property {number} step seconds between the points of a curve
 * @property {Note[]} found by the analysis
 * @property {{start: number, end: number, rate: number, extent: number, attack: number}[]} sections of vibrato
 * @property {{revision: number, notes: Note[]}} edits
 * @property {Spec[]} specs
 * @property {Preset[]} presets
 * @property {string[]} notices
 * @typedef {object} Sung A note as it was performed.
 * @property {number} key its pitch as a MIDI key; NaN if it has none
 * @property {number} rate in Hz; this and the rest are 0 without vibrato
 * @property {number} extent in cents
 * @property {number} delay in ms
 * @property {number} attack in ms
 */

/** The program's answer to something that it cannot do. */
class Refusal extends Error {
  /** @param {string} reason @param {number} status */
  constructor(reason, status) {
    super(reason.trim());
    this.status = status;
  }
}

/** @param {string} path @param {RequestInit} [options] */
async function ask(path, options) {
  const response = await fetch(path, options);
  if (!response.ok) throw new Refusal(await response.text(), response.status);
  return response;
}

/** @param {string} path */
const askFloats = async (path) => new Float32Array(await (await ask(path)).arrayBuffer());

/** @returns {Promise<Description>} */
const askDescription = async () => (await ask("/take")).json();

/** @param {unknown} failure */
const reasonFor = (failure) => (failure instanceof Refusal ? failure.message : "vibfx has stopped, or cannot be reached");

/** @param {number} x @param {number} low @param {number} high */
const clamp = (x, low, high) => Math.max(low, Math.min(high, x));

/** The median of the values that are not NaN; NaN if there are none. @param {Float32Array} values */
function median(values) {
  const known = values.filter((value) => !Number.isNaN(value)).sort();
  return known[known.length >> 1] ?? NaN;
}

/** The index of the first of some spans, in order, that ends after a time. @param {{end: number}[]} spans @param {number} seconds */
function firstEndingAfter(spans, seconds) {
  let low = 0;
  for (let high = spans.length; low < high;) {
    const middle = (low + high) >> 1;
    if (spans[middle].end > seconds) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** @param {number} key a MIDI key */
const keyName = (key) => "C C♯ D D♯ E F F♯ G G♯ A A♯ B".split(" ")[(key + 120) % 12] + (Math.floor(key / 12) - 1);

/** Writes a time as m:ss. @param {number} seconds @param {number} decimals */
function clockText(seconds, decimals) {
  const rounded = Number(seconds.toFixed(decimals));
  return `${Math.floor(rounded / 60)}:${(rounded % 60).toFixed(decimals).padStart(decimals ? decimals + 3 : 2, "0")}`;
}

class Take {
  static briefestVibrato = 0.15; // seconds of a note; less is its neighbour's
  static coarseness = 64; // points of the waveform in one of its coarse twin

  /** @param {Description} description @param {Float32Array} curves */
  constructor(description, curves) {
    this.about = description;
    this.step = description.step;
    this.seconds = description.frames / description.sampleRate;
    this.points = curves.length / 3;
    const curve = (/** @type {number} */ i) => curves.subarray(i * this.points, (i + 1) * this.points);
    this.key = curve(0);
    this.swing = curve(1);
    this.peaks = curve(2);
    this.coarsePeaks = Float32Array.from({ length: Math.ceil(this.points / Take.coarseness) },
      (_, i) => Math.max(...this.peaks.subarray(i * Take.coarseness, (i + 1) * Take.coarseness)));
    this.loudest = this.coarsePeaks.reduce((a, b) => Math.max(a, b), 1e-6);
    this.specs = Object.fromEntries(description.specs.map((spec) => [spec.name, spec]));
    /** @type {Map<number, Sung & {end: number}>} by the note's start */
    this.measured = new Map();
  }

  /** The point of the curves at a time. @param {number} seconds */
  point(seconds) {
    return clamp(Math.round(seconds / this.step), 0, this.points);
  }

  /** The waveform's height between two times, as a share of its greatest. @param {number} from @param {number} to */
  peak(from, to) {
    const stride = to - from > Take.coarseness * this.step ? Take.coarseness : 1;
    const peaks = stride > 1 ? this.coarsePeaks : this.peaks;
    let peak = 0;
    for (let i = Math.floor(this.point(from) / stride), last = this.point(to) / stride; i <= last && i < peaks.length; i++) {
      peak = Math.max(peak, peaks[i]);
    }
    return peak / this.loudest;
  }

  /** A note has the figures of its longest section. @param {Note} note @returns {Sung} */
  sung(note) {
    const known = this.measured.get(note.start);
    if (known?.end === note.end) return known;
    const from = this.point(note.start), to = this.point(note.end);
    const key = median(this.key.subarray(from, to).map((key, i) => key - this.swing[from + i] / 100));
    const sung = { end: note.end, key, rate: 0, extent: 0, delay: 0, attack: 0 };
    const { sections } = this.about;
    for (let i = firstEndingAfter(sections, note.start), most = Take.briefestVibrato; sections[i]?.start < note.end; i++) {
      const { start, end, rate, extent, attack } = sections[i], shared = Math.min(end, note.end) - Math.max(start, note.start);
      if (shared <= most) continue;
      most = shared;
      Object.assign(sung, { rate, extent, delay: 1000 * Math.max(0, start - note.start), attack: 1000 * attack });
    }
    this.measured.set(note.start, sung);
    return sung;
  }

  /** The settings of a new vibrato that is like the one that a note has now. @param {Note} note @returns {Record<string, number>} */
  settings(note) {
    const values = Object.fromEntries(["rate", "extent", "shape", "delay", "attack", "variation", "tremolo"].map((name) => [name, this.specs[name].default]));
    if (note.vibrato === "replace") return { ...values, ...note.values };
    const sung = this.sung(note);
    if (!sung.extent) return values;
    const rounded = (/** @type {string} */ name, /** @type {number} */ value, /** @type {number} */ perUnit) =>
      clamp(Math.round(value * perUnit) / perUnit, this.specs[name].min, this.specs[name].max);
    return {
      ...values,
      rate: rounded("rate", sung.rate, 10),
      extent: rounded("extent", sung.extent * (note.vibrato === "scale" ? note.amount : 1), 1),
      delay: rounded("delay", sung.delay, 0.1),
      attack: rounded("attack", sung.attack, 0.1),
    };
  }

  /** A note's vibrato after its edit; that of a lead is not known here. @param {Note} note @returns {{rate: number, extent: number}} */
  result(note) {
    if (note.vibrato === "replace") return { rate: note.values?.rate ?? this.specs.rate.default, extent: note.values?.extent ?? this.specs.extent.default };
    const { rate, extent } = this.sung(note);
    return { rate, extent: extent * (note.vibrato === "remove" ? 0 : note.vibrato === "scale" ? note.amount : 1) };
  }
}
