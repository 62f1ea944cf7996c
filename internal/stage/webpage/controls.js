// Faders and choices, made from the parameter table that the program sends.

/**
 * @typedef {{name: string, unit: string, help: string, min: number, max: number, default: number, choices?: string[]}} Spec
 * @typedef {{element: HTMLElement, show: (value: number) => void}} Control
 */

const shapeIcons = {
  sine: "M2 9q3.75-14 7.5 0t7.5 0 7.5 0 7.5 0",
  triangle: "M2 9l3.75-7 7.5 14 7.5-14 7.5 14L32 9",
  square: "M2 16V2h7.5v14H17V2h7.5v14H32V9",
  saw: "M2 16L17 2v14L32 2v14",
  natural: "M2 16C4 16 4.5 2 7 2s6 14 10 14c2 0 2.5-14 5-14s6 14 10 14",
};

const choiceLabels = { where: { all: "Every held note", existing: "Only where it was" }, sync: { off: "Free" } };

const capitalised = (word) => word[0].toUpperCase() + word.slice(1);

/** Makes an element. Text goes in as text, never as markup. @returns {HTMLElement} */
function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/** Writes text only when it has changed, which spares a phone's battery and a screen reader's user. */
function write(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/** @param {Spec} spec @param {(value: number) => void} change @returns {Control} */
function makeFader(spec, change) {
  const span = spec.max - spec.min;
  const step = span <= 2 ? 0.01 : span <= 50 ? 0.1 : span <= 500 ? 1 : 10;
  const input = make("input", { type: "range", id: spec.name, min: spec.min, max: spec.max, step });
  input.setAttribute("aria-label", capitalised(spec.name));
  const figure = make("span");
  const unit = spec.unit || "%";
  const element = make("div", { className: "fader", title: capitalised(spec.help) },
    make("span", { className: "name", ariaHidden: "true" }, capitalised(spec.name)),
    make("span", { className: "value", ariaHidden: "true" }, figure, make("small", {}, unit)), input);
  const share = (value) => Math.max(0, (value - spec.min) / span);
  element.style.setProperty("--zero", 100 * share(0) + "%");

  let shown = NaN;
  const show = (value) => {
    if (value === shown) return;
    shown = input.value = value;
    const text = spec.unit ? value.toFixed(step < 1 ? 1 : 0) : (100 * value).toFixed(0);
    figure.textContent = text.replace("-", "−");
    input.setAttribute("aria-valuetext", `${text} ${unit}`);
    element.style.setProperty("--at", 100 * share(value) + "%");
  };
  const move = (value) => {
    value = Number(Math.min(spec.max, Math.max(spec.min, Math.round(value / step) * step)).toFixed(2));
    if (value !== shown) change(value);
  };
  input.addEventListener("input", () => move(input.valueAsNumber));
  input.addEventListener("keydown", (event) => {
    if (event.key === "Delete" || event.key === "Backspace") change(spec.default);
  });

  // A finger moves the value from where it is, as on a mixing desk, so that
  // a stray touch or a scroll in the dark changes nothing. A mouse jumps.
  const slack = 6; // pixels
  let drag = null;
  element.addEventListener("pointerdown", (event) => {
    if (event.button !== 0 || drag) return;
    element.setPointerCapture(event.pointerId);
    const box = element.getBoundingClientRect();
    drag = { id: event.pointerId, x: event.clientX, y: event.clientY, from: shown, width: box.width, moving: false };
    if (event.pointerType === "mouse") {
      Object.assign(drag, { x: box.left, from: spec.min, moving: true });
      follow(event);
    }
  });
  const follow = (event) => {
    if (drag?.id !== event.pointerId) return;
    const across = event.clientX - drag.x;
    if (!drag.moving && Math.abs(across) < Math.max(slack, Math.abs(event.clientY - drag.y))) return;
    drag.moving = true;
    element.classList.add("held");
    move(drag.from + (span * across) / drag.width);
  };
  element.addEventListener("pointermove", follow);
  // Otherwise a quick slide ends as a flick, and the browser drops the next tap.
  element.addEventListener("touchmove", (event) => drag?.moving && event.cancelable && event.preventDefault(), { passive: false });
  for (const end of ["pointerup", "pointercancel"]) {
    element.addEventListener(end, (event) => {
      if (drag?.id !== event.pointerId) return;
      drag = null;
      element.classList.remove("held");
      if (event.pointerType === "mouse") input.focus({ preventScroll: true, focusVisible: false });
    });
  }
  element.addEventListener("dblclick", () => matchMedia("(hover: hover)").matches && change(spec.default));
  return { element, show };
}

/** @param {Spec} spec @param {(value: number) => void} change @returns {Control} */
function makeChoice(spec, change) {
  const element = make("div", { className: "choice", id: spec.name, title: capitalised(spec.help) });
  element.setAttribute("role", "radiogroup");
  element.setAttribute("aria-label", capitalised(spec.name));
  const inputs = spec.choices.map((choice, index) => {
    const input = make("input", { type: "radio", name: spec.name, value: choice, onchange: () => change(index) });
    const face = make("span", {}, choiceLabels[spec.name]?.[choice] ?? capitalised(choice));
    if (spec.name === "shape" && shapeIcons[choice]) face.prepend(makeIcon(shapeIcons[choice]));
    element.append(make("label", {}, input, face));
    return input;
  });
  return { element, show: (value) => (inputs[value].checked = true) };
}

function makeIcon(outline) {
  const [icon, path] = ["svg", "path"].map((tag) => document.createElementNS("http://www.w3.org/2000/svg", tag));
  icon.setAttribute("viewBox", "0 0 34 18");
  icon.setAttribute("aria-hidden", "true");
  path.setAttribute("d", outline);
  icon.append(path);
  return icon;
}
