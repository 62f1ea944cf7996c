// Which times and pitches the roll shows, and where on the screen they lie.

/** Its event is "change". */
class View extends EventTarget {
  // Pixels for the keyboard at the left, the ruler on top and the waveform below.
  static keyboard = 46;
  static ruler = 26;
  static waveform = 64;

  static briefest = 0.4; // seconds across the roll
  static fewestKeys = 5; // from its bottom to its top
  static mostKeys = 100;

  /** @param {Store} store */
  constructor(store) {
    super();
    this.store = store;
    this.take = store.take;
    this.width = 800;
    this.height = 400;
    this.from = 0; // seconds at the left edge
    this.seconds = Math.min(this.take.seconds, 10); // across
    this.centre = 60; // the key in the middle
    this.keys = 12;
    this.framing = true; // the pitches follow the notes, until the user moves them
    this.held = false; // for as long as something is dragged
    this.show((store.notes[0]?.start ?? 0) - 0.5, this.seconds);
  }

  get to() {
    return this.from + this.seconds;
  }

  get perSecond() {
    return (this.width - View.keyboard) / this.seconds;
  }

  /** Where the keys end and the waveform begins. */
  get floor() {
    return this.height - View.waveform;
  }

  get perKey() {
    return (this.floor - View.ruler) / this.keys;
  }

  /** @param {number} seconds */
  x(seconds) {
    return View.keyboard + (seconds - this.from) * this.perSecond;
  }

  /** @param {number} key */
  y(key) {
    return (View.ruler + this.floor) / 2 - (key - this.centre) * this.perKey;
  }

  /** @param {number} x */
  timeAt(x) {
    return this.from + (x - View.keyboard) / this.perSecond;
  }

  /** The pitches that a note's box spans. @param {Note} note @returns {[number, number]} */
  reach(note) {
    const { key, extent } = this.take.sung(note);
    const half = Math.max(0.5, Math.max(extent, this.take.result(note).extent) / 85 + 0.15);
    const middle = Number.isNaN(key) ? this.centre : key;
    return [middle - half, middle + half];
  }

  /** @param {Note} note */
  box(note) {
    const [low, high] = this.reach(note);
    return { left: this.x(note.start), right: this.x(note.end), top: this.y(high), bottom: this.y(low) };
  }

  /** @param {number} from @param {number} seconds */
  show(from, seconds) {
    this.seconds = Math.min(Math.max(seconds, View.briefest), this.take.seconds);
    this.from = clamp(from, 0, this.take.seconds - this.seconds);
    this.dispatchEvent(new Event("change"));
  }

  /** @param {number} seconds */
  scroll(seconds) {
    this.show(this.from + seconds, this.seconds);
  }

  /** @param {number} factor above 1 to go nearer @param {number} pivot the time that stays in its place */
  zoom(factor, pivot) {
    const seconds = clamp(this.seconds / factor, View.briefest, this.take.seconds);
    this.show(pivot - ((pivot - this.from) * seconds) / this.seconds, seconds);
  }

  /** Fills the roll with a span. @param {number} from @param {number} to */
  fit(from, to) {
    const margin = 0.15 * (to - from);
    this.framing = true;
    this.show(from - margin, to - from + 2 * margin);
  }

  /** Scrolls to a span, unless some of it is in sight already. @param {number} from @param {number} to */
  reveal(from, to) {
    const margin = 0.05 * this.seconds;
    if (to < this.from + margin || from > this.to - margin) this.show(from - this.seconds / 4, this.seconds);
  }

  /** @param {number} keys to move by @param {number} factor above 1 to go nearer */
  movePitch(keys, factor) {
    this.framing = false;
    this.centre = clamp(this.centre + keys, 12, 120);
    this.keys = clamp(this.keys / factor, 2, View.mostKeys);
    this.dispatchEvent(new Event("change"));
  }

  /** Moves the pitches a share of the way to those of the notes in sight, and tells whether there is further to go. @param {number} share */
  frame(share) {
    if (!this.framing || this.held) return false;
    const notes = this.store.between(this.from, this.to).filter((note) => !Number.isNaN(this.take.sung(note).key));
    if (!notes.length) return false;
    // A blip far from the melody, as in a consonant, must not flatten all the rest.
    const held = notes.filter((note) => note.end - note.start > 0.15 || this.store.selection.has(note.start));
    let low = Infinity, high = -Infinity;
    for (const note of held.length ? held : notes) {
      const reach = this.reach(note);
      low = Math.min(low, reach[0]);
      high = Math.max(high, reach[1]);
    }
    const centre = (low + high) / 2 + 0.02 * (high - low), keys = clamp(1.12 * (high - low) + 1.5, View.fewestKeys, View.mostKeys);
    this.centre += share * (centre - this.centre);
    this.keys += share * (keys - this.keys);
    return Math.abs(centre - this.centre) + Math.abs(keys - this.keys) > 0.5 / this.perKey;
  }
}
