// Keeps a phone's screen on while the page is in view.

function keepAwake() {
  // Browsers offer the wake lock only over HTTPS or on the same machine. Elsewhere
  // most phones stay awake for a playing video, which may start only on a touch.
  if ("wakeLock" in navigator) {
    const lock = () => document.hidden || navigator.wakeLock.request("screen").catch(() => "refused, as on a low battery");
    document.addEventListener("visibilitychange", lock);
    addEventListener("pointerup", lock, { once: true });
    lock();
  } else {
    addEventListener("touchend", playBlankVideo);
  }
}

function playBlankVideo() {
  let video = document.querySelector("video");
  if (!video) {
    const canvas = Object.assign(document.createElement("canvas"), { width: 16, height: 16 });
    video = Object.assign(document.createElement("video"), { id: "awake", muted: true, playsInline: true, srcObject: canvas.captureStream() });
    document.body.append(video);
    setInterval(() => canvas.getContext("2d")?.fillRect(0, 0, canvas.width, canvas.height), 1000);
  }
  video.play().catch(() => "refused; the next touch tries again");
}
