// What can be done to notes, whether by button, key or pointer.

class Commands {
  static mostAmount = 2;
  static loopMargin = 0.2; // seconds that are heard around the selection

  /** @param {View} view @param {Player} player */
  constructor(view, player) {
    this.view = view;
    this.player = player;
    this.store = view.store;
    this.take = view.take;
    /** @type {Edit | null} */
    this.copied = null;
    this.looping = false;
    this.several = false; // a tap adds to the selection
    this.picked = false; // the cursor is where a note was picked, so playing starts before the selection
    this.anchor = 0; // the time from which Shift selects a run
    this.head = 0; // and that to which it has
  }

  /** A new vibrato that is like a note's own but for some settings. @param {Note} note @param {Record<string, number>} [changes] @returns {Edit} */
  replaced(note, changes = {}) {
    const values = this.take.settings(note);
    for (const [name, value] of Object.entries(changes)) values[name] = clamp(value, this.take.specs[name].min, this.take.specs[name].max);
    return { vibrato: "replace", amount: 1, values };
  }

  /** A note's edit with its extent changed by some cents. @param {Note} note @param {number} cents @returns {Edit} */
  widened(note, cents) {
    const sung = this.take.sung(note).extent, { extent } = this.take.result(note);
    const amount = (/** @type {number} */ value) => clamp(Math.round(100 * value) / 100, 0, Commands.mostAmount);
    if (note.vibrato === "follow") return { vibrato: "follow", amount: amount(note.amount + cents / 50) };
    if (note.vibrato !== "replace" && sung) return { vibrato: "scale", amount: amount((extent + cents) / sung) };
    return extent || cents > 0 ? this.replaced(note, { extent: Math.round(extent + cents) }) : note;
  }

  /** @param {Action} vibrato */
  act(vibrato) {
    if (vibrato === "follow" && !this.take.about.lead) return;
    this.store.edit(this.store.selected, (note) =>
      note.vibrato === vibrato ? note : vibrato === "replace" ? this.replaced(note) : { vibrato, amount: vibrato === "scale" ? 0.5 : 1 });
  }

  /** @param {Preset} preset */
  apply(preset) {
    this.store.edit(this.store.selected, (note) => (preset.existing && !this.take.sung(note).extent ? note : preset.edit));
  }

  copy() {
    const [note] = this.store.selected;
    if (!note) return;
    const straight = note.vibrato !== "replace" && !this.take.result(note).extent;
    this.copied = note.vibrato === "follow" ? note : straight ? { vibrato: "remove", amount: 1 } : this.replaced(note);
  }

  paste() {
    const { copied } = this;
    if (copied) this.store.edit(this.store.selected, () => copied);
  }

  /** The two notes that a split at the cursor would make. @returns {Note[]} */
  get halves() {
    const at = Math.round(1000 * this.player.seconds) / 1000, note = this.store.notes[this.store.after(at)];
    return note && Math.min(at - note.start, note.end - at) >= Store.shortestNote ? [{ ...note, end: at }, { ...note, start: at }] : [];
  }

  split() {
    const { halves } = this;
    if (!halves.length) return;
    this.store.put(halves);
    this.pick(halves[1], "only");
  }

  /** One note for each run of selected neighbours, with the edit of the first that has one. */
  get joined() {
    /** @type {Note[][]} */
    const runs = [[]];
    for (const note of this.store.notes) {
      if (this.store.selection.has(note.start)) runs[runs.length - 1].push(note);
      else if (runs[runs.length - 1].length) runs.push([]);
    }
    return runs.filter((run) => run.length > 1)
      .map((run) => ({ ...(run.find((note) => note.vibrato !== "keep") ?? run[0]), start: run[0].start, end: run[run.length - 1].end }));
  }

  join() {
    this.store.put(this.joined);
  }

  /** Returns a time if it is in a selected note, or else one that is, if any is. @param {number} seconds */
  inSelection(seconds) {
    const notes = this.store.selected;
    if (notes.some((note) => note.start < seconds && seconds < note.end)) return seconds;
    return notes.length ? (notes[0].start + notes[0].end) / 2 : null;
  }

  /** @param {Note} note @param {"only" | "toggle" | "run"} how */
  pick(note, how) {
    const { store } = this;
    this.head = (note.start + note.end) / 2;
    this.anchor = how === "run" ? (this.inSelection(this.anchor) ?? this.head) : this.head;
    if (how !== "toggle") return store.select(store.between(Math.min(this.anchor, this.head), Math.max(this.anchor, this.head)));
    store.select(store.selection.has(note.start) ? store.selected.filter((other) => other.start !== note.start) : [...store.selected, note]);
  }

  /** Selects the next note or the one before. @param {1 | -1} direction @param {boolean} extend */
  stepNote(direction, extend) {
    const { store } = this, from = this.inSelection(this.head);
    const note = store.notes[from === null ? store.after(Math.max(this.player.seconds, this.view.from)) : store.after(from) + direction];
    if (!note) return;
    this.pick(note, extend ? "run" : "only");
    this.view.reveal(note.start, note.end);
    this.point((note.start + note.end) / 2);
  }

  /** Moves the cursor into a note that was picked, unless the take is playing. @param {number} seconds */
  point(seconds) {
    if (this.player.playing) return;
    this.player.go(seconds);
    this.picked = true;
  }

  /** @param {number} seconds */
  seek(seconds) {
    this.picked = false;
    this.player.go(seconds);
  }

  play() {
    const { player } = this, span = this.picked && !player.playing && this.store.selectedSpan;
    this.picked = false;
    player.go(span ? span[0] - Commands.loopMargin : player.seconds, !player.playing);
    this.view.reveal(player.seconds, player.seconds);
  }

  /** Keeps the loop around the selection. With nothing selected it stays, or is what is in sight. */
  placeLoop() {
    const span = this.store.selectedSpan;
    if (!this.looping) this.player.setLoop(null);
    else if (span) this.player.setLoop([span[0] - Commands.loopMargin, span[1] + Commands.loopMargin]);
    else if (!this.player.loop) this.player.setLoop([this.view.from, this.view.to]);
  }

  /** @param {boolean} back */
  undo(back) {
    const { store } = this;
    if (back) store.travel(store.past, store.future);
    else store.travel(store.future, store.past);
    const span = store.selectedSpan;
    if (span) this.view.reveal(...span);
  }

  /** @param {number} factor */
  zoom(factor) {
    const { view, player: { seconds } } = this;
    view.zoom(factor, view.from < seconds && seconds < view.to ? seconds : view.from + view.seconds / 2);
  }

  /** Fills the roll with the selection, or if it is full of that already, with the take. */
  fit() {
    const { view } = this, { from, seconds } = view, span = this.store.selectedSpan;
    if (span) view.fit(...span);
    if (!span || (view.from === from && view.seconds === seconds)) view.fit(0, this.take.seconds);
  }

  async export() {
    await this.store.save();
    if (this.store.trouble) return;
    try {
      /** @type {{path: string, warnings: string[]}} */
      const { path, warnings } = await (await ask("/export", { method: "POST" })).json();
      tell("export", [`Exported to ${path}`, ...warnings].join("; "), warnings.length ? "" : "good");
    } catch (failure) {
      tell("export", `Not exported: ${reasonFor(failure)}.`, "bad");
    }
  }
}
