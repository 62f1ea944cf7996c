// The mouse and the fingers on the roll.

/**
 * @typedef {{x: number, y: number}} Point
 * @typedef {{move: (to: Point) => void, click?: () => void}} Gesture what a press does if it moves, and if it does not
 */

class Pointers {
  static slack = 5; // pixels that a press may move and still be a click
  static nearby = 10; // pixels around a note that count as the note

  /** @param {Roll} roll @param {Commands} commands */
  constructor(roll, commands) {
    this.roll = roll;
    this.commands = commands;
    this.view = roll.view;
    this.store = roll.store;
    /** @type {Map<number, Point>} those that are down */
    this.down = new Map();
    /** @type {Gesture & {from: Point, moved: boolean} | null} */
    this.press = null;

    const { canvas, overview } = roll;
    canvas.addEventListener("pointerdown", (event) => this.begin(event));
    canvas.addEventListener("pointermove", (event) => this.move(event));
    canvas.addEventListener("pointerup", (event) => this.end(event));
    canvas.addEventListener("pointercancel", (event) => this.end(event));
    // Otherwise a quick swipe ends as a flick, and the browser drops the next tap.
    canvas.addEventListener("touchmove", (event) => event.cancelable && event.preventDefault(), { passive: false });
    canvas.addEventListener("wheel", (event) => this.wheel(event), { passive: false });
    const centre = (/** @type {PointerEvent} */ event) =>
      this.view.show((event.offsetX / overview.clientWidth) * roll.take.seconds - this.view.seconds / 2, this.view.seconds);
    overview.addEventListener("pointerdown", (event) => {
      overview.setPointerCapture(event.pointerId);
      centre(event);
    });
    overview.addEventListener("pointermove", (event) => overview.hasPointerCapture(event.pointerId) && centre(event));
  }

  /** The note under a point, or the nearest that is close to it. @param {Point} at */
  noteAt({ x, y }) {
    const { view } = this;
    if (x < View.keyboard || y < View.ruler || y > view.floor) return undefined;
    const distance = (/** @type {Note} */ note) => {
      const { left, right, top, bottom } = view.box(note);
      return Math.hypot(x - clamp(x, left, right), y - clamp(y, top, bottom));
    };
    return this.store.between(view.timeAt(x - Pointers.nearby), view.timeAt(x + Pointers.nearby))
      .filter((note) => distance(note) <= Pointers.nearby).sort((a, b) => distance(a) - distance(b))[0];
  }

  /** @param {PointerEvent} event */
  begin(event) {
    if (event.button > 1) return;
    const from = { x: event.offsetX, y: event.offsetY };
    this.roll.canvas.setPointerCapture(event.pointerId);
    this.down.set(event.pointerId, from);
    this.press = this.down.size === 1 ? { ...this.gestureFor(event, from), from, moved: false } : null;
  }

  /** @param {PointerEvent} event @param {Point} from @returns {Gesture} */
  gestureFor(event, from) {
    const { view, store, commands } = this, note = this.noteAt(from), seconds = view.timeAt(from.x), touch = event.pointerType === "touch";
    const how = event.shiftKey ? "run" : event.ctrlKey || event.metaKey || commands.several ? "toggle" : "only";
    if (event.button === 1) return { move: this.scrolling(from) };
    if (from.x < View.keyboard) return { move: this.movingPitch(from) };
    if (from.y < View.ruler) return { move: (to) => commands.seek(view.timeAt(to.x)), click: () => commands.seek(seconds) };
    const others = touch && !commands.several ? this.scrolling(from) : this.banding(from, how !== "only");
    if (note) {
      const drags = store.selection.has(note.start) || (!touch && how === "only");
      return {
        move: drags ? this.shaping(from, note) : others,
        click: () => {
          commands.pick(note, how);
          commands.point(seconds);
        },
      };
    }
    return {
      move: others,
      click: () => {
        if (from.y < view.floor && how === "only") store.select([]);
        commands.seek(seconds);
      },
    };
  }

  /** @param {Point} from @returns {Gesture["move"]} */
  scrolling(from) {
    const { view } = this, start = view.from;
    return (to) => view.show(start - (to.x - from.x) / view.perSecond, view.seconds);
  }

  /** @param {Point} from @returns {Gesture["move"]} */
  movingPitch(from) {
    const { view } = this, start = view.centre;
    return (to) => view.movePitch(start + (to.y - from.y) / view.perKey - view.centre, 1);
  }

  /** Selects by a box; one that starts on the waveform takes every pitch. @param {Point} from @param {boolean} adding @returns {Gesture["move"]} */
  banding(from, adding) {
    const { view, store } = this, before = adding ? store.selected : [];
    return (to) => {
      const [left, right] = [from.x, to.x].sort((a, b) => a - b);
      const [top, bottom] = from.y > view.floor ? [-1e6, 1e6] : [from.y, to.y].sort((a, b) => a - b);
      this.roll.band = { x: left, y: top, width: right - left, height: bottom - top };
      const inside = store.between(view.timeAt(left), view.timeAt(right)).filter((note) => view.box(note).top < bottom && view.box(note).bottom > top);
      store.select([...before, ...inside]);
    };
  }

  /** Drags the extent up and down, or the delay across, whichever way the drag sets out. @param {Point} from @param {Note} note @returns {Gesture["move"]} */
  shaping(from, note) {
    const { view, store, commands } = this;
    /** @type {Note[]} */
    let notes = [];
    let across = false;
    return (to) => {
      const right = to.x - from.x, up = from.y - to.y;
      if (!notes.length) {
        if (!store.selection.has(note.start)) commands.pick(note, "only");
        notes = store.selected;
        across = Math.abs(right) > Math.abs(up);
        view.held = true;
      }
      const ms = 10 * Math.round((100 * right) / view.perSecond), cents = (100 * up) / Math.max(view.perKey, 60);
      store.edit(notes, (each) => {
        if (!across) return commands.widened(each, cents);
        const delays = each.vibrato !== "follow" && view.take.result(each).extent > 0;
        return delays ? commands.replaced(each, { delay: view.take.settings(each).delay + ms }) : each;
      }, "drag");
    };
  }

  /** @param {PointerEvent} event */
  move(event) {
    const { view, press } = this, to = { x: event.offsetX, y: event.offsetY }, last = this.down.get(event.pointerId);
    if (!last) {
      this.roll.canvas.style.cursor = this.noteAt(to) ? "move" : to.x < View.keyboard ? "ns-resize" : "";
      return;
    }
    this.down.set(event.pointerId, to);
    const other = [...this.down.values()].find((point) => point !== to);
    if (other) {
      const spread = (/** @type {Point} */ point) => Math.max(20, Math.hypot(point.x - other.x, point.y - other.y));
      view.zoom(spread(to) / spread(last), view.timeAt((last.x + other.x) / 2));
      view.scroll((last.x - to.x) / 2 / view.perSecond);
    } else if (press) {
      press.moved ||= Math.hypot(to.x - press.from.x, to.y - press.from.y) > Pointers.slack * (event.pointerType === "touch" ? 2 : 1);
      if (press.moved) press.move(to);
    }
  }

  /** @param {PointerEvent} event */
  end(event) {
    if (event.type === "pointerup" && this.press && !this.press.moved) this.press.click?.();
    this.down.delete(event.pointerId);
    this.press = this.roll.band = null;
    this.view.held = false;
    this.roll.wake();
  }

  /** @param {WheelEvent} event */
  wheel(event) {
    event.preventDefault();
    const { view } = this, across = Math.abs(event.deltaX) > Math.abs(event.deltaY);
    const pixels = (across ? event.deltaX : event.deltaY) * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
    const factor = Math.exp(-clamp(pixels, -30, 30) / 100); // a pinch on a trackpad comes in small steps, and a wheel in large ones
    if (event.offsetX < View.keyboard) view.movePitch(0, factor);
    else if (event.ctrlKey || event.metaKey) view.zoom(factor, view.timeAt(event.offsetX));
    else view.scroll(pixels / view.perSecond);
  }
}
