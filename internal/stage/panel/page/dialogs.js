// The dialogs that save a preset and learn MIDI controls. Each exists only while it is open.

/**
 * @typedef {{source: string, target: string}} LearnedRoute
 * @typedef {{ports: {name: string}[], targets: string[], learning: string, routes: LearnedRoute[], problem: string}} MIDIState
 */

/** Null unless the program was started with --midi. @type {MIDIState | null} */
let midiState = null;
/** Redraws the MIDI dialog, while there is one. @type {(() => void) | null} */
let redrawMIDI = null;

/** @param {string} title @param {() => void} submit @param {HTMLElement[]} parts @returns {HTMLDialogElement} */
function openDialog(title, submit, parts) {
  const dialog = document.createElement("dialog"), form = make("form", {}, make("h2", {}, title), ...parts);
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    submit();
  });
  dialog.setAttribute("aria-label", title);
  dialog.addEventListener("close", () => dialog.remove());
  dialog.append(form);
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}

/** Posts at once, and gives the reply's status and its text as a sentence. @param {string} path @param {string} body */
async function ask(path, body) {
  try {
    const reply = await fetch(path + location.search, { method: "POST", body });
    const text = (await reply.text()).trim();
    return { status: reply.status, text: text && capitalised(text) + "." };
  } catch {
    return { status: 0, text: "That did not reach vibfx." };
  }
}

function openSaveDialog() {
  const saved = 204, taken = 409;
  const name = Object.assign(document.createElement("input"), { placeholder: "Name", ariaLabel: "Name", required: true, maxLength: 60 });
  const message = make("p", { role: "status" }), confirm = make("button", { type: "submit" }, "Save");
  let replacing = false;
  /** @param {boolean} replace @param {string} text */
  const offer = (replace, text) => {
    replacing = replace;
    write(confirm, replace ? "Replace" : "Save");
    write(message, text);
  };
  name.addEventListener("input", () => offer(false, ""));
  const dialog = openDialog("Save this sound as a preset", async () => {
    const { status, text } = await ask(replacing ? "preset/replace" : "preset/save", name.value);
    if (status === saved) dialog.close();
    else offer(status === taken, text);
  }, [name, message, make("div", { className: "row" }, make("button", { type: "button", onclick: () => dialog.close() }, "Cancel"), confirm)]);
}

/** @param {MIDIState} state */
function onMIDI(state) {
  midiState = state;
  document.getElementById("midi")?.classList.toggle("connected", state.ports.length > 0);
  redrawMIDI?.();
}

/** @param {string[]} presetNames */
function openMIDIDialog(presetNames) {
  const done = make("div", { className: "row" }, make("button", { type: "button", onclick: () => dialog.close() }, "Done"));
  const learner = midiState && makeLearner([...midiState.targets, ...presetNames.map((name) => `preset ${name}`)]);
  const dialog = openDialog("MIDI learn", () => learner?.toggle(),
    [...(learner?.parts ?? [make("p", {}, "To use a pedal or a keyboard, start vibfx live with --midi and a part of its name.")]), done]);
  redrawMIDI = learner?.redraw ?? null;
  redrawMIDI?.();
  dialog.addEventListener("close", () => {
    redrawMIDI = null;
    if (midiState?.learning) learner?.toggle();
  });
}

/** @param {string[]} targets */
function makeLearner(targets) {
  /** @type {Record<string, string>} */
  const labels = {
    bypass: "Bypass, while the switch is on", "bypass/toggle": "Bypass, on and off at each press",
    "preset/next": "Next preset", "preset/previous": "Previous preset", tap: "Tap tempo",
  };
  /** @param {string} target */
  const label = (target) => labels[target] ?? capitalised(target);
  const choice = Object.assign(document.createElement("select"), { ariaLabel: "What to control" });
  choice.append(...targets.map((target) => new Option(label(target), target, false, target === "extent")));
  const ports = make("p"), message = make("p", { role: "status" }), routes = make("div", { className: "routes" });
  const learn = make("button", { type: "submit" });
  /** @param {string} path @param {string} body */
  const send = async (path, body) => {
    const { text } = await ask(path, body);
    if (text) write(message, text);
  };
  return {
    parts: [ports, make("div", { className: "row" }, choice, learn), message, routes],
    toggle: () => send("midi/learn", midiState?.learning ? "" : choice.value),
    redraw() {
      if (!midiState) return;
      const { learning, problem } = midiState;
      write(ports, midiState.ports.map((port) => port.name).join(", ") || "No controller is connected.");
      write(learn, learning ? "Cancel" : "Learn");
      write(message, learning ? `Now move or press the control for: ${label(learning)}` : problem);
      routes.replaceChildren(...midiState.routes.map(({ source, target }) => make("div", { className: "row" },
        make("span", {}, label(target), make("p", {}, source)),
        make("button", { type: "button", onclick: () => send("midi/forget", source) }, "Forget"))));
    },
  };
}
