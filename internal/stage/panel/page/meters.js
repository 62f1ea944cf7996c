// Peak meters, each with a clip light.

class PeakMeter {
  static range = 60; // dB from the left end to full scale
  static fall = 24; // dB a second
  static clip = -0.05; // dB: a converter's greatest sample is just under full scale
  static hold = 3000; // ms for which the light stays on

  /** @param {HTMLElement} parent @param {string} name */
  constructor(parent, name) {
    this.cover = make("i");
    this.element = make("div", { className: "peak", id: `peak-${name.toLowerCase()}` },
      name, make("span", { className: "bar" }, this.cover), make("b", {}, "CLIP"));
    this.element.setAttribute("aria-hidden", "true");
    parent.append(this.element);
    this.level = -PeakMeter.range;
    this.shownAt = 0;
    this.litUntil = 0;
  }

  /** @param {number} peak in dB against full scale, since the last call */
  show(peak) {
    const now = performance.now();
    this.level = Math.max(peak, this.level - (PeakMeter.fall * (now - this.shownAt)) / 1000, -PeakMeter.range);
    this.shownAt = now;
    if (peak >= PeakMeter.clip) this.litUntil = now + PeakMeter.hold;
    this.cover.style.transform = `scaleX(${Math.max(0, -this.level / PeakMeter.range)})`;
    this.element.classList.toggle("clipped", now < this.litUntil);
  }
}
