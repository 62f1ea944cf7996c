// The panel beside the roll, which shows and changes the selected notes, and the dialog that finds notes.

/** @param {string} id */
const part = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {string} id @param {boolean} on */
const setPressed = (id, on) => part(id).setAttribute("aria-pressed", String(on));

/** @param {string} id @param {boolean} on */
const setEnabled = (id, on) => part(id).toggleAttribute("disabled", !on);

/** @param {number} count */
const notesText = (count) => `${count} ${count === 1 ? "note" : "notes"}`;

class Inspector {
  /** @type {[Action, string][]} */
  static actions = [
    ["keep", "Leave the note as it was sung"],
    ["remove", "Make the note straight"],
    ["scale", "Make the singer's own vibrato narrower or wider"],
    ["replace", "Give the note a new vibrato"],
    ["follow", "Give the note the lead's vibrato"],
  ];

  /** @param {Commands} commands */
  constructor(commands) {
    const { store, take } = commands;
    this.store = store;
    this.take = take;
    Inspector.actions.forEach(([id, help], i) => part("actions").append(make("button",
      { id, type: "button", title: `${help} (${i + 1})`, hidden: id === "follow" && !take.about.lead, onclick: () => commands.act(id) }, capitalised(id))));

    const help = "share of the vibrato that is left, or of the lead's that is given";
    this.amount = makeFader({ name: "amount", unit: "", help, min: 0, max: Commands.mostAmount, default: 1 }, (amount) =>
      store.edit(store.selected, (note) => ({ vibrato: note.vibrato === "follow" ? "follow" : "scale", amount }), "amount"));
    part("own").append(this.amount.element);

    this.controls = ["rate", "extent", "delay", "attack", "shape", "variation", "tremolo"].map((name) => {
      const spec = take.specs[name];
      const control = (spec.choices ? makeChoice : makeFader)(spec, (value) =>
        store.edit(store.selected, (note) => commands.replaced(note, { [name]: value }), spec.choices ? "" : name));
      part("faders").append(control.element);
      return { name, ...control };
    });

    this.presets = take.about.presets.map((preset) => {
      const button = make("button", { type: "button", title: preset.description, onclick: () => commands.apply(preset) }, preset.name);
      part("presets").append(button);
      return { button, edit: preset.edit };
    });
  }

  show() {
    const { take } = this, notes = this.store.selected, [first] = notes;
    const all = (/** @type {Action} */ action) => notes.length > 0 && notes.every((note) => note.vibrato === action);
    setEnabled("controls", notes.length > 0);
    this.describe(notes);
    for (const [action] of Inspector.actions) setPressed(action, all(action));

    write(part("amount-title"), all("follow") ? "Vibrato of " + take.about.lead : "Own vibrato");
    this.amount.show(first?.vibrato === "remove" || first?.vibrato === "replace" ? 0 : (first?.amount ?? 1));
    this.amount.element.classList.toggle("idle", !all("scale") && !all("follow"));
    const settings = first && take.settings(first);
    part("faders").classList.toggle("idle", !all("replace"));
    for (const { name, element, show } of this.controls) {
      show(settings?.[name] ?? take.specs[name].default);
      element.classList.toggle("idle", !all("replace"));
    }
    for (const { button, edit } of this.presets) {
      const same = (/** @type {Note} */ note) => note.amount === edit.amount && Object.entries(edit.values ?? {}).every(([name, value]) => note.values?.[name] === value);
      button.setAttribute("aria-pressed", String(all(edit.vibrato) && notes.every(same)));
    }
  }

  /** @param {Note[]} notes */
  describe(notes) {
    const swinging = notes.map((note) => this.take.sung(note)).filter((sung) => sung.extent);
    const typical = (/** @type {"rate" | "extent"} */ figure) => median(Float32Array.from(swinging, (sung) => sung[figure]));
    const figures = vibratoText({ rate: typical("rate"), extent: typical("extent") }) + (swinging.length ? " cents" : "");
    let title = "No note selected", detail = "Click a note, or drag a box around several.";
    if (notes.length === 1) {
      const [{ start, end }] = notes, { key } = this.take.sung(notes[0]);
      title = `${Number.isNaN(key) ? "No pitch" : keyName(Math.round(key))} · ${(end - start).toFixed(2)} s`;
      detail = `At ${clockText(start, 1)}, sung ${swinging.length ? "with " : ""}${figures}`;
    } else if (notes.length) {
      title = notesText(notes.length);
      detail = swinging.length ? `${swinging.length} sung with about ${figures}` : "All sung straight";
    }
    write(part("chosen"), title);
    write(part("sung"), detail);
  }
}

/** Sets up the dialog that selects notes by their figures, and returns the function that opens it. @param {View} view */
function makeFinder(view) {
  const { store, take } = view, dialog = /** @type {HTMLDialogElement} */ (part("finder"));
  const matching = () => {
    // An empty field is NaN, which turns no note away.
    const [wider, narrower, faster, slower, longer] = [...dialog.querySelectorAll("input")].map((input) => input.valueAsNumber);
    return store.notes.filter((note) => {
      const { rate, extent } = take.sung(note);
      return !(extent <= wider || extent >= narrower || rate <= faster || (rate || Infinity) >= slower || note.end - note.start <= longer);
    });
  };
  const count = () => write(part("find-select"), "Select " + notesText(matching().length));
  const select = () => {
    const notes = matching();
    dialog.close();
    store.select(notes);
    if (notes.length) view.reveal(notes[0].start, notes[0].end);
    part("roll").focus();
  };
  dialog.addEventListener("input", count);
  dialog.addEventListener("keydown", (event) => event.key === "Enter" && event.target instanceof HTMLInputElement && select());
  part("find-select").onclick = select;
  part("find-cancel").onclick = () => dialog.close();
  return () => {
    count();
    dialog.showModal();
  };
}
