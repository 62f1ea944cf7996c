// The notes, the selection and the history, and their way to the program.

/**
 * Its events are "change" (of notes or selection), "saved" (the program has a new
 * revision) and "status" (of the saving).
 */
class Store extends EventTarget {
  static shortestNote = 0.05; // seconds
  static mostSteps = 1000; // that can be undone
  static retryMs = 2000;

  /** @param {Take} take */
  constructor(take) {
    super();
    this.take = take;
    this.revision = take.about.edits.revision;
    /** The notes that differ from the analysis, which are those in the file. */
    this.stored = take.about.edits.notes;
    this.saved = this.stored;
    /** @type {Promise<void> | null} */
    this.saving = null;
    this.trouble = ""; // why the last save failed
    /** @type {Note[]} all of them, in order */
    this.notes = [];
    /** @type {Set<number>} the starts of the selected notes */
    this.selection = new Set();
    /** @type {{stored: Note[], selection: Set<number>}[]} */
    this.past = [];
    /** @type {typeof this.past} */
    this.future = [];
    this.gesture = ""; // further changes under this name are part of the last step
    this.merge();
  }

  /** Lays the stored notes over those that were found. */
  merge() {
    const notes = [...this.stored];
    let first = 0;
    for (const found of this.take.about.found) {
      while (first < this.stored.length && this.stored[first].end <= found.start) first++;
      let start = found.start;
      const keep = (/** @type {number} */ end) => end - start >= Store.shortestNote && notes.push({ ...found, start, end });
      for (let i = first; i < this.stored.length && this.stored[i].start < found.end; i++) {
        keep(this.stored[i].start);
        start = this.stored[i].end;
      }
      keep(found.end);
    }
    this.notes = notes.sort((a, b) => a.start - b.start);
  }

  /** The index of the first note that ends after a time. @param {number} seconds */
  after(seconds) {
    return firstEndingAfter(this.notes, seconds);
  }

  /** The notes that sound between two times. @param {number} from @param {number} to */
  between(from, to) {
    return this.notes.slice(this.after(from), this.after(to) + 1).filter((note) => note.start <= to);
  }

  get selected() {
    return this.notes.filter((note) => this.selection.has(note.start));
  }

  /** The time from the first selected note to the end of the last. @returns {[number, number] | null} */
  get selectedSpan() {
    const notes = this.selected;
    return notes.length ? [notes[0].start, notes[notes.length - 1].end] : null;
  }

  /** @param {Note[]} notes */
  select(notes) {
    this.selection = new Set(notes.map((note) => note.start));
    this.gesture = "";
    this.dispatchEvent(new Event("change"));
  }

  /** Gives each of some notes a new edit. @param {Note[]} notes @param {(note: Note) => Edit} edit @param {string} [gesture] */
  edit(notes, edit, gesture) {
    this.put(notes.map((note) => {
      const { vibrato, amount, values } = edit(note);
      return { start: note.start, end: note.end, vibrato, amount, values };
    }), gesture);
  }

  /** Stores notes, which are in order, in place of those that they overlap. @param {Note[]} notes @param {string} [gesture] */
  put(notes, gesture = "") {
    let next = 0;
    const others = this.stored.filter((old) => {
      while (next < notes.length && notes[next].end <= old.start) next++;
      return next === notes.length || notes[next].start >= old.end;
    });
    const foundEnds = new Map(this.take.about.found.map((note) => [note.start, note.end]));
    const differing = notes.filter((note) => note.vibrato !== "keep" || foundEnds.get(note.start) !== note.end);
    const stored = [...others, ...differing].sort((a, b) => a.start - b.start);
    const same = (/** @type {Note} */ note, /** @type {number} */ i) => note === this.stored[i] || JSON.stringify(note) === JSON.stringify(this.stored[i]);
    if (stored.length !== this.stored.length || !stored.every(same)) this.step(stored, gesture);
  }

  /** @param {Note[]} stored @param {string} gesture */
  step(stored, gesture) {
    if (!gesture || gesture !== this.gesture) this.past = [...this.past.slice(1 - Store.mostSteps), { stored: this.stored, selection: this.selection }];
    this.gesture = gesture;
    this.future = [];
    this.show(stored);
  }

  /** Undoes from the past to the future, or redoes the other way. @param {Store["past"]} from @param {Store["past"]} to */
  travel(from, to) {
    const step = from.pop();
    if (!step) return;
    to.push({ stored: this.stored, selection: step.selection });
    this.selection = step.selection;
    this.gesture = "";
    this.show(step.stored);
  }

  /** @param {Note[]} stored */
  show(stored) {
    this.stored = stored;
    this.merge();
    this.dispatchEvent(new Event("change"));
    this.save();
  }

  /** Sends the notes until the program has the latest, or has refused them. */
  save() {
    this.saving ??= this.send().finally(() => {
      this.saving = null;
      if (this.trouble) setTimeout(() => this.save(), Store.retryMs);
      this.dispatchEvent(new Event("status"));
    });
    this.dispatchEvent(new Event("status"));
    return this.saving;
  }

  async send() {
    try {
      while (this.saved !== this.stored) {
        const notes = this.stored;
        const body = JSON.stringify({ fingerprint: this.take.about.fingerprint, revision: this.revision, notes });
        try {
          this.revision = await (await ask("/edits", { method: "PUT", body })).json();
          this.saved = notes;
        } catch (failure) {
          if (!(failure instanceof Refusal && failure.status === 409)) throw failure;
          await this.adopt();
        }
        this.dispatchEvent(new Event("saved"));
      }
      this.trouble = "";
    } catch (failure) {
      this.trouble = reasonFor(failure);
    }
  }

  /** Takes over what another window has saved, as a step that can be undone. */
  async adopt() {
    const { fingerprint, edits } = await askDescription();
    if (fingerprint !== this.take.about.fingerprint) throw new Refusal("vibfx has another take open now, so reload this page", 409);
    this.revision = edits.revision;
    this.saved = edits.notes;
    this.step(edits.notes, "");
    tell("window", "The edits were changed in another window, and those are shown now. Undo brings back yours.");
  }
}
