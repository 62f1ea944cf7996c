// The link to the program: its state arrives on one event stream, and changes go back as posts.

const $ = (id) => document.getElementById(id);
const trace = new Trace($("trace"));

const peakMeters = [new PeakMeter($("peaks"), "In"), new PeakMeter($("peaks"), "Out")];

// These are on a phone's first screen. A parameter that is named nowhere joins the last group.
const essentials = { title: "Vibrato", names: ["strip", "rate", "extent"] };
const groups = [
  { title: "Shape", names: ["shape"], also: { title: "Apply it to", names: ["where"], also: { title: "Performer's wobble", names: ["steady"] } } },
  { title: "Onset", names: ["delay", "attack"], also: { title: "Sync to tempo", names: ["sync", "tempo"] } },
  { title: "Colour and level", names: ["variation", "tremolo", "formant", "gain"] },
];

const states = {
  connecting: ["Connecting", ""],
  running: ["Live", ""],
  dry: ["Dry", "The engine had a fault. The dry sound is passing while it restarts."],
  lost: ["No device", "The sound device is gone. It will be opened again when it returns, with these settings."],
  offline: ["Offline", "No contact with vibfx. Trying again…"],
  refused: ["Offline", "vibfx has been started again with a new token. Open the address that it printed."],
};

/** @type {Map<string, Control>} */
const controls = new Map();
/** The program's values, by name. @type {Record<string, number>} */
let values = {};
/** Values set here, shown until the program has had time to send them back. @type {Map<string, {value: number, until: number}>} */
const edits = new Map();
const current = (name) => edits.get(name)?.value ?? values[name];

// Posts go one at a time, so they arrive in order; a fader's waiting value is replaced by its next.
const outbox = new Map();
let posting = false;

async function post(path, body) {
  outbox.delete(path);
  outbox.set(path, body);
  if (posting) return;
  posting = true;
  for (const [path, body] of outbox) {
    outbox.delete(path);
    try {
      const reply = await fetch(path + location.search, { method: "POST", body, signal: AbortSignal.timeout?.(3000) });
      if (!reply.ok) complain(await reply.text());
    } catch {
      outbox.clear(); // a change that lands long after it was made would be a nasty surprise
      complain("That change did not reach vibfx.");
    }
    await new Promise((resume) => setTimeout(resume, 30));
  }
  posting = false;
}

function change(name, value) {
  edits.set(name, { value, until: performance.now() + 400 });
  post("set/" + name, String(value));
  showValues();
}

function showValues() {
  for (const [name, edit] of edits) {
    if (!posting && performance.now() > edit.until) edits.delete(name);
  }
  for (const [name, control] of controls) control.show(current(name));
  controls.get("rate").element.classList.toggle("idle", current("sync") > 0);
  controls.get("tempo").element.classList.toggle("idle", current("sync") === 0);
}

let complaint = { text: "", until: 0 };

function complain(text) {
  complaint = { text, until: performance.now() + 5000 };
  showState(document.body.dataset.state);
}

function showState(state) {
  if (document.body.dataset.state !== state) document.body.dataset.state = state;
  write($("state"), state === "running" && current("bypass") ? "Bypassed" : states[state][0]);
  write($("alert"), states[state][1] || (performance.now() < complaint.until ? complaint.text : ""));
  document.querySelector("main").inert = state === "offline" || state === "refused";
}

/** @param {Spec[]} specs */
function buildControls(specs) {
  const rest = new Map(specs.map((spec) => [spec.name, spec]));
  rest.delete("bypass");
  const build = (name) => {
    const spec = rest.get(name);
    rest.delete(name);
    controls.set(name, (spec.choices ? makeChoice : makeFader)(spec, (value) => change(name, value)));
    return controls.get(name).element;
  };
  const part = (group) => (group ? [make("h2", {}, group.title), ...group.names.map(build), ...part(group.also)] : []);
  $("essentials").replaceChildren(...part(essentials));
  $("groups").replaceChildren(...groups.map((group) => make("section", { className: "card" }, ...part(group))));
  $("groups").lastChild.append(...[...rest.keys()].map(build));
  for (const name of ["strip", "steady"]) controls.get(name).element.classList.add("of-performer");
  controls.set("bypass", {
    element: $("bypass"),
    show(on) {
      $("bypass").setAttribute("aria-pressed", on === 1);
      write($("bypass-state"), on ? "Bypassed" : "Effect on");
      write($("bypass-hint"), on ? "Dry sound. Press for the effect" : "Press to bypass");
      document.body.classList.toggle("bypassed", on === 1);
    },
  });
}

function onSetup(setup) {
  trace.perSecond = setup.points_per_second;
  if (!controls.size) buildControls(setup.params);
  $("presets").replaceChildren(...setup.presets.map(({ name, description }) =>
    make("button", { type: "button", value: name, title: description, onclick: () => choosePreset(name) }, name)));
}

function choosePreset(name) {
  edits.clear();
  post("preset", name);
}

function onValues(message) {
  values = message.values;
  for (const button of $("presets").children) button.setAttribute("aria-pressed", button.value === message.preset);
  showValues();
}

function onCard(card) {
  write($("device"), card.name);
  write($("latency"), card.latency_ms ? `${card.latency_ms.toFixed(1)} ms latency` : "");
}

function onAlerts({ silent, withheld }) {
  write($("notice"), silent ? `The input is silent. ${silent}` : withheld && `The vibrato is withheld: ${withheld}.`);
}

let figuresDue = 0;

function onMeter(meter) {
  trace.add(meter.trace);
  showState(meter.state);
  if (edits.size) showValues();
  peakMeters[0].show(meter.peak_in_db);
  peakMeters[1].show(meter.peak_out_db);

  if (performance.now() < figuresDue) return;
  figuresDue = performance.now() + 150; // any faster cannot be read
  const key = Math.round(meter.midline / 100), off = Math.round(meter.midline - 100 * key);
  write($("note"), meter.midline ? noteName(key) : "–");
  write($("cents"), meter.midline ? (off < 0 ? "−" : "+") + Math.abs(off) : "");
  write($("rate-in"), meter.rate_hz ? meter.rate_hz.toFixed(1) : "–");
  write($("extent-in"), meter.rate_hz ? meter.extent_cents.toFixed(0) : "–");
  write($("level"), meter.level_db > -100 ? meter.level_db.toFixed(0).replace("-", "−") : "–");
  write($("load"), `Load ${Math.round(100 * meter.load)}%`);
  write($("dropouts"), `${meter.dropouts} drop-out${meter.dropouts === 1 ? "" : "s"}`);
  $("dropouts").classList.toggle("some", meter.dropouts > 0);
}

let stream = null, timer = 0;

// connect opens the stream afresh. A hidden page keeps none: browsers allow only six to a host.
function connect() {
  stream?.close();
  clearTimeout(timer);
  if (document.hidden) return;
  onAlerts({ silent: "", withheld: "" }); // a new stream tells only of those that are up
  stream = new EventSource("events" + location.search);
  const expect = () => {
    clearTimeout(timer);
    timer = setTimeout(lose, 3000); // Wi-Fi that drops closes nothing
  };
  for (const [name, handle] of Object.entries({ setup: onSetup, values: onValues, card: onCard, alerts: onAlerts, midi: onMIDI, meter: onMeter })) {
    stream.addEventListener(name, (event) => {
      expect();
      handle(JSON.parse(event.data));
    });
  }
  stream.onerror = lose;
  expect();
}

function lose() {
  const answered = stream.readyState === EventSource.CLOSED;
  stream.close();
  clearTimeout(timer);
  timer = setTimeout(connect, 1000);
  if (document.body.dataset.state !== "refused") showState("offline");
  if (answered) fetch(location.href, { method: "HEAD" }).then((reply) => reply.status === 403 && showState("refused"), () => {});
}

function retrigger() {
  post("retrigger", "");
  $("retrigger").classList.add("fired");
  setTimeout(() => $("retrigger").classList.remove("fired"), 150);
}

const toggleBypass = () => "bypass" in values && change("bypass", 1 - current("bypass"));

// onPress does not wait for a touch to become a click: a browser drops the one that follows a flick.
function onPress(button, act) {
  button.onclick = act;
  button.addEventListener("touchend", (event) => {
    if (!event.cancelable) return;
    event.preventDefault();
    const { clientX, clientY } = event.changedTouches[0];
    if (button.contains(document.elementFromPoint(clientX, clientY))) act();
  });
}

onPress($("bypass"), toggleBypass);
onPress($("retrigger"), retrigger);
addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey || event.repeat || document.querySelector("main[inert], dialog")) return;
  ({ b: toggleBypass, r: retrigger })[event.key.toLowerCase()]?.();
});
$("save").onclick = openSaveDialog;
$("midi").onclick = () => openMIDIDialog([...$("presets").children].map((button) => button.value));
keepAwake();
document.addEventListener("visibilitychange", connect);
connect();
