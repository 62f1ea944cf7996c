// Playing. The program renders the sound; this fetches it in chunks and lines them up.

/** Its event is "change", when it starts, stops or moves. */
class Player extends EventTarget {
  static chunkSeconds = 0.5;
  static aheadSeconds = 1.5; // of sound that is lined up
  static marginSeconds = 0.02; // between now and the first sound that can still be lined up
  static fadeSeconds = 0.006;
  static keptChunks = 120;

  /** @param {Take} take */
  constructor(take) {
    super();
    this.about = take.about;
    this.rate = take.about.sampleRate;
    this.chunkFrames = Math.round(Player.chunkSeconds * this.rate);
    /** @type {Map<string, Promise<AudioBuffer>>} */
    this.chunks = new Map();
    /** @type {AudioContext | null} */
    this.context = null;
    /** @type {"original" | "edited"} */
    this.version = "edited";
    /** @type {[number, number] | null} in frames */
    this.loop = null;
    this.playing = false;
    this.from = 0; // the frame of the take that is played
    this.since = NaN; // at this frame of the context's clock; NaN until the first sound has come
    /** @type {GainNode | null} what is heard goes through this */
    this.heard = null;
    this.run = 0; // counts the changes, each of which ends the feed before it
    this.starting = false;
    this.outdated = false;
  }

  /** The context's clock, in the take's frames. */
  get now() {
    return Math.round((this.context?.currentTime ?? 0) * this.rate);
  }

  /** The take's frame at a frame of the clock. @param {number} clock */
  frameAt(clock) {
    const frame = this.from + Math.max(0, clock - this.since || 0);
    if (!this.loop || frame < this.loop[1]) return Math.min(frame, this.about.frames);
    return this.loop[0] + ((frame - this.loop[1]) % (this.loop[1] - this.loop[0]));
  }

  get seconds() {
    return this.frameAt(this.now) / this.rate;
  }

  /** @param {number} seconds @param {boolean} [playing] */
  go(seconds, playing = this.playing) {
    this.from = clamp(Math.round(seconds * this.rate), 0, this.about.frames);
    if (playing && (this.from >= (this.loop?.[1] ?? this.about.frames) || this.from < (this.loop?.[0] ?? 0))) this.from = this.loop?.[0] ?? 0;
    this.since = NaN;
    this.playing = playing;
    this.handOver(null, this.now);
    this.restart();
  }

  /** @param {[number, number] | null} span in seconds */
  setLoop(span) {
    const frames = span?.map((seconds) => clamp(Math.round(seconds * this.rate), 0, this.about.frames));
    /** @type {[number, number] | null} */
    const loop = frames && frames[0] < frames[1] ? [frames[0], frames[1]] : null;
    if (String(loop) === String(this.loop)) return;
    const seconds = this.seconds;
    this.loop = loop;
    this.go(seconds);
  }

  /** @param {"original" | "edited"} version */
  hear(version) {
    this.version = version;
    this.restart();
  }

  /** Forgets the edited sound, since the edits have changed. */
  refresh() {
    for (const key of this.chunks.keys()) if (key.startsWith("edited")) this.chunks.delete(key);
    // A fader makes changes faster than their sound comes, so each start is allowed to finish.
    if (this.starting) this.outdated = true;
    else if (this.version === "edited") this.restart();
  }

  restart() {
    const run = ++this.run;
    this.starting = this.playing;
    this.outdated = false;
    if (this.playing) {
      this.feed(run).catch((failure) => {
        if (run !== this.run) return;
        this.go(this.seconds, false);
        tell("play", `Cannot play: ${failure instanceof DOMException ? failure.message : reasonFor(failure)}.`, "bad");
      });
    }
    this.dispatchEvent(new Event("change"));
  }

  /** Lines up chunks from the present place on, until the next change. @param {number} run */
  async feed(run) {
    const context = (this.context ??= new AudioContext({ sampleRate: this.rate }));
    await context.resume();
    const gain = new GainNode(context, { gain: 0 });
    const soonest = () => this.now + Math.round(Player.marginSeconds * this.rate);
    for (let clock = soonest(); run === this.run;) {
      const frame = this.frameAt(clock), offset = frame % this.chunkFrames;
      if (frame === this.about.frames) {
        this.starting = false;
        await this.until(clock);
        if (run === this.run) this.go(frame / this.rate, false);
        return;
      }
      const buffer = await this.chunk(frame - offset);
      if (run !== this.run) return;
      if (Number.isNaN(this.since)) clock = this.since = soonest();
      const length = Math.min(buffer.length - offset, (this.loop?.[1] ?? Infinity) - frame), late = Math.max(0, soonest() - clock);
      if (late < length) {
        const source = new AudioBufferSourceNode(context, { buffer });
        source.connect(gain);
        source.start((clock + late) / this.rate, (offset + late) / this.rate, (length - late) / this.rate);
        if (this.heard !== gain) this.handOver(gain, clock + late);
        if (frame + length === this.loop?.[1]) this.dip(gain, clock + length);
        this.starting = false;
        if (this.outdated) return this.restart();
      }
      clock += Math.max(length, late);
      await this.until(clock - Player.aheadSeconds * this.rate);
    }
  }

  /** @param {number} clock */
  async until(clock) {
    if (clock > this.now) await new Promise((resolve) => setTimeout(resolve, (1000 * (clock - this.now)) / this.rate));
  }

  /** Fades from what is heard to another feed, or to silence. @param {GainNode | null} next @param {number} clock */
  handOver(next, clock) {
    const last = this.heard, time = clock / this.rate;
    last?.gain.cancelScheduledValues(time).setTargetAtTime(0, time, Player.fadeSeconds / 3);
    setTimeout(() => last?.disconnect(), 1000 * (Player.aheadSeconds + Player.chunkSeconds));
    next?.connect(next.context.destination);
    next?.gain.setValueAtTime(0, time).linearRampToValueAtTime(1, time + Player.fadeSeconds);
    this.heard = next;
  }

  /** Keeps a loop's seam from clicking. @param {GainNode} node @param {number} clock */
  dip(node, clock) {
    const time = clock / this.rate;
    node.gain.setValueAtTime(1, time - Player.fadeSeconds).linearRampToValueAtTime(0, time).linearRampToValueAtTime(1, time + Player.fadeSeconds);
  }

  /** @param {number} from its first frame */
  chunk(from) {
    const key = `${this.version}?from=${from}&count=${this.chunkFrames}`;
    let chunk = this.chunks.get(key);
    if (!chunk) {
      chunk = askFloats("/sound/" + key).then((samples) => this.buffer(samples));
      chunk.catch(() => this.chunks.delete(key));
      this.chunks.set(key, chunk);
      if (this.chunks.size > Player.keptChunks) this.chunks.delete([...this.chunks.keys()][0]);
    }
    return chunk;
  }

  /** More than two channels are folded into two. @param {Float32Array} samples interleaved */
  buffer(samples) {
    const channels = this.about.channels, sides = Math.min(channels, 2), gain = 1 / Math.ceil(channels / 2);
    const buffer = new AudioBuffer({ length: samples.length / channels, numberOfChannels: sides, sampleRate: this.rate });
    for (let channel = 0; channel < channels; channel++) {
      const side = buffer.getChannelData(channel % sides);
      for (let i = 0; i < side.length; i++) side[i] += gain * samples[i * channels + channel] || 0;
    }
    return buffer;
  }
}
