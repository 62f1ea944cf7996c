// Opens the take, and ties the buttons and the keys to the commands.

/** Shows a message in place of the last on its topic; an empty one takes that away. @param {string} topic @param {string} text @param {"" | "good" | "bad"} [mood] */
function tell(topic, text, mood = "") {
  const id = "message-" + topic, last = document.getElementById(id);
  if (last?.firstChild?.textContent === text) return;
  last?.remove();
  const close = make("button", { type: "button", ariaLabel: "Dismiss", onclick: () => tell(topic, "") }, "×");
  if (text) part("messages").append(make("p", { id, className: mood }, make("span", {}, text), close));
}

class Editor {
  /** @param {Take} take */
  constructor(take) {
    const store = (this.store = new Store(take)), view = (this.view = new View(store)), player = (this.player = new Player(take));
    const [canvas, overview] = document.querySelectorAll("canvas");
    const roll = (this.roll = new Roll(canvas, overview, view, player)), commands = (this.commands = new Commands(view, player));
    this.inspector = new Inspector(commands);
    this.pointers = new Pointers(roll, commands);
    this.exporting = false;
    this.lastSeconds = 0; // of the cursor
    this.bind();

    view.addEventListener("change", () => roll.wake());
    player.addEventListener("change", () => this.show());
    store.addEventListener("status", () => this.showStatus());
    store.addEventListener("change", () => {
      commands.placeLoop();
      this.show();
    });
    store.addEventListener("saved", () => {
      player.refresh();
      roll.wake();
    });
    setInterval(() => player.playing && this.showCursor(), 50);
    addEventListener("beforeunload", (event) => store.saved !== store.stored && event.preventDefault());

    document.title = take.about.name + " – vibfx";
    write(part("name"), take.about.name);
    take.about.notices.forEach((notice, i) => tell("notice" + i, notice));
    this.show();
    this.showStatus();
    document.body.dataset.state = "running";
    canvas.focus();
  }

  bind() {
    const { store, view, player, commands } = this, help = /** @type {HTMLDialogElement} */ (part("keys"));
    /** @param {number} cents */
    const widen = (cents) => store.edit(store.selected, (note) => commands.widened(note, cents), "arrows");
    /** @type {[button: string, keys: string, run: () => void][]} */
    const bindings = [
      ["play", "space", () => commands.play()],
      ["loop", "l", () => {
        commands.looping = !commands.looping;
        commands.placeLoop();
      }],
      ["hear-original", "", () => player.hear("original")],
      ["hear-edited", "", () => player.hear("edited")],
      ["", "b", () => player.hear(player.version === "edited" ? "original" : "edited")],
      ["undo", "ctrl-z", () => commands.undo(true)],
      ["redo", "ctrl-shift-z ctrl-y", () => commands.undo(false)],
      ["export", "ctrl-e", () => this.export()],
      ["all", "ctrl-a", () => store.select(store.notes)],
      ["", "escape", () => store.select([])],
      ["find", "f", makeFinder(view)],
      ["several", "", () => (commands.several = !commands.several)],
      ["split", "s", () => commands.split()],
      ["join", "j", () => commands.join()],
      ["copy", "ctrl-c", () => commands.copy()],
      ["paste", "ctrl-v", () => commands.paste()],
      ["zoom-in", "+ =", () => commands.zoom(1.6)],
      ["zoom-out", "- _", () => commands.zoom(1 / 1.6)],
      ["fit", "z", () => commands.fit()],
      ["", "0", () => view.fit(0, view.take.seconds)],
      ["help", "?", () => help.showModal()],
      ["keys-close", "", () => help.close()],
      ["", "arrowleft", () => commands.stepNote(-1, false)],
      ["", "arrowright", () => commands.stepNote(1, false)],
      ["", "shift-arrowleft", () => commands.stepNote(-1, true)],
      ["", "shift-arrowright", () => commands.stepNote(1, true)],
      ["", "arrowup", () => widen(5)],
      ["", "arrowdown", () => widen(-5)],
      ["", "pageup", () => view.scroll(-0.8 * view.seconds)],
      ["", "pagedown", () => view.scroll(0.8 * view.seconds)],
      ["", "home", () => view.scroll(-Infinity)],
      ["", "end", () => view.scroll(Infinity)],
      ["", "delete backspace", () => commands.act("remove")],
    ];
    Inspector.actions.forEach(([action], i) => bindings.push(["", String(i + 1), () => commands.act(action)]));

    /** @type {Map<string, () => void>} */
    const byKey = new Map();
    for (const [button, keys, run] of bindings) {
      const runAndShow = () => {
        run();
        this.show();
      };
      if (button) part(button).onclick = runAndShow;
      for (const key of keys.split(" ")) byKey.set(key, runAndShow);
    }
    addEventListener("keydown", (event) => {
      const run = byKey.get(Editor.keyOf(event));
      if (!run || Editor.belongsToControl(event)) return;
      event.preventDefault();
      run();
    });
    // Each press is a step of its own to undo, however far it moves a fader or a note.
    addEventListener("pointerdown", () => (store.gesture = ""), true);
    // After a click on a button the keys go on serving the roll.
    addEventListener("click", (event) => event.detail > 0 && !document.activeElement?.matches("[type=range], dialog *") && part("roll").focus({ preventScroll: true }));
  }

  /** @param {KeyboardEvent} event */
  static keyOf(event) {
    const ctrl = event.ctrlKey || event.metaKey, shift = event.shiftKey && (ctrl || event.key.length > 1);
    return (event.altKey ? "alt-" : "") + (ctrl ? "ctrl-" : "") + (shift ? "shift-" : "") + event.key.toLowerCase().replace(" ", "space");
  }

  /** @param {KeyboardEvent} event */
  static belongsToControl({ key, target }) {
    if (document.querySelector("dialog[open]") || (key === "c" && String(getSelection()))) return true;
    return target instanceof HTMLInputElement ? /^(Arrow|Page|Home|End|Delete|Backspace)/.test(key) : target instanceof HTMLButtonElement && key === " ";
  }

  async export() {
    if (this.exporting) return;
    this.exporting = true;
    await this.commands.export();
    this.exporting = false;
    this.show();
  }

  show() {
    const { store, player, commands } = this, selected = store.selected.length;
    setPressed("play", player.playing);
    setPressed("loop", commands.looping);
    setPressed("several", commands.several);
    setPressed("hear-original", player.version === "original");
    setPressed("hear-edited", player.version === "edited");
    setEnabled("undo", store.past.length > 0);
    setEnabled("redo", store.future.length > 0);
    setEnabled("join", commands.joined.length > 0);
    setEnabled("copy", selected === 1);
    setEnabled("paste", selected > 0 && commands.copied !== null);
    setEnabled("export", !this.exporting);
    write(part("export"), this.exporting ? "Exporting…" : "Export");
    write(part("tally"), `${notesText(store.notes.length)}, ${store.stored.filter((note) => note.vibrato !== "keep").length} edited`);
    this.inspector.show();
    this.showCursor();
    this.roll.wake();
  }

  /** Turns the page when the cursor plays out of it, but leaves a user who has scrolled away alone. */
  showCursor() {
    const { view, player: { seconds, playing } } = this, inSight = (/** @type {number} */ time) => view.from <= time && time <= view.to;
    if (playing && !view.held && inSight(this.lastSeconds) && !inSight(seconds)) view.show(seconds - 0.03 * view.seconds, view.seconds);
    this.lastSeconds = seconds;
    write(part("clock"), clockText(seconds, 2));
    setEnabled("split", this.commands.halves.length > 0);
  }

  showStatus() {
    const { trouble, saving, stored, revision } = this.store;
    document.body.dataset.edits = trouble ? "unsaved" : saving ? "saving" : "saved";
    write(part("saved"), trouble ? "Not saved" : saving ? "Saving" : stored.length || revision ? "Saved" : "No edits yet");
    tell("save", trouble && `Your last edits are not saved, and cannot be heard: ${trouble}. This page keeps trying.`, "bad");
  }
}

/** @type {Editor | undefined} */
let editor;

Promise.all([askDescription(), askFloats("/curves")]).then(
  ([description, curves]) => (editor = new Editor(new Take(description, curves))),
  (failure) => tell("open", `Cannot open the take: ${reasonFor(failure)}.`, "bad"),
);
