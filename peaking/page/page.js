// The connection, the picture and the meter.

const byId = (id) => document.getElementById(id);
const picture = byId("picture");
const stage = byId("stage");
const token = new URLSearchParams(location.search).get("token");
const route = (path) => path + (token ? `?token=${encodeURIComponent(token)}` : "");
const SILENCE_MS = 8000;
const LEAST_DRAG = 12;

let setup = null;
let report = null;
let showSettings = null;
let failure = { text: "", until: 0 };

// Actions go one at a time, to keep their order. A slider's unsent value gives way to its next.
const outbox = [];
async function act(action, value = null, slider = null) {
  if (slider && outbox.length > 1 && outbox.at(-1).slider === slider) outbox.pop();
  if (outbox.push({ action, value, slider }) > 1) return;
  while (outbox.length) {
    try {
      const response = await fetch(route("/action"), {
        method: "POST",
        headers: { "Content-Type": "application/json" },
        body: JSON.stringify({ action: outbox[0].action, value: outbox[0].value }),
        signal: AbortSignal.timeout(SILENCE_MS),
      });
      if (!response.ok) failure = { text: await response.text(), until: Date.now() + 4000 };
      outbox.shift();
    } catch {
      outbox.length = 0;
    }
  }
}

// Where the picture lies within its element.
function pictureBox() {
  const room = picture.getBoundingClientRect();
  const scale = Math.min(room.width / picture.width, room.height / picture.height);
  const [width, height] = [picture.width * scale, picture.height * scale];
  return new DOMRect(room.x + (room.width - width) / 2, room.y + (room.height - height) / 2, width, height);
}

function connect() {
  const socket = new WebSocket(`ws://${location.host}${route("/feed")}`);
  let watchdog;
  const giveUp = () => {
    clearTimeout(watchdog);
    socket.onmessage = socket.onclose = null;
    socket.close();
    reconnect();
  };
  // A hidden tab gets no animation frames, so it stops asking.
  const ask = () => {
    clearTimeout(watchdog);
    requestAnimationFrame(() => {
      if (socket.readyState !== WebSocket.OPEN) return;
      const width = pictureBox().width * Math.min(devicePixelRatio, 2);
      socket.send(JSON.stringify({ width: Math.max(320, Math.round(width)) }));
      watchdog = setTimeout(giveUp, SILENCE_MS);
    });
  };
  watchdog = setTimeout(giveUp, SILENCE_MS);
  socket.onclose = giveUp;
  socket.onmessage = async ({ data }) => {
    if (data instanceof Blob) {
      showPicture(await createImageBitmap(data));
      return ask();
    }
    const message = JSON.parse(data);
    if (message.setup) showSetup(message.setup);
    if (message.settings) showReport(message);
    if (!message.picture) ask();
  };
}

async function reconnect() {
  document.body.classList.add("offline");
  const answer = await fetch(route("/"), { method: "HEAD", signal: AbortSignal.timeout(1000) })
    .catch(() => null);
  showTrouble(answer?.status === 403 ? "This link is old. Open the new one." : "Reconnecting");
  setTimeout(connect, 700);
}

function showPicture(bitmap) {
  if (picture.width !== bitmap.width || picture.height !== bitmap.height) {
    [picture.width, picture.height] = [bitmap.width, bitmap.height];
    stage.style.setProperty("--shape", bitmap.width / bitmap.height);
  }
  picture.getContext("2d", { alpha: false }).drawImage(bitmap, 0, 0);
  bitmap.close();
  picture.dataset.frames = Number(picture.dataset.frames ?? 0) + 1;
}

function showTrouble(text) {
  setText(byId("trouble"), text);
  byId("trouble").hidden = !text;
  stage.classList.toggle("stale", Boolean(text));
}

function showSetup(given) {
  setup = given;
  document.title = `peaking - ${setup.source}`;
  setText(byId("source"), setup.source);
  showSettings = buildControls(setup, (name, value) => act("set", { [name]: value }, name));
  byId("legend").replaceChildren(...setup.bands.map((band) => {
    const swatch = make("i");
    swatch.style.background = band.colour;
    return make("li", {}, swatch, `${band.name} ${band.low}-${band.high}%`);
  }));
}

const showRing = followSlider(byId("ring"), (position) => act("focus", position, "ring"));

function showReport(given) {
  const before = report;
  report = given;
  const { settings, status, ring, transport } = report;
  document.body.classList.remove("offline");
  showSettings(settings);
  showTrouble(status.trouble);
  showMeter(report.meter);
  const notice = Date.now() < failure.until ? failure.text : status.notice;
  setText(byId("notice"), notice);
  byId("notice").hidden = !notice;
  if (JSON.stringify(report.fields) !== JSON.stringify(before?.fields)) {
    byId("fields").replaceChildren(...report.fields.map((one) => make("span", { className: one.tone }, one.text)));
  }
  setText(byId("recording"), status.recording);
  setText(byId("record"), status.recording ? "Stop" : "Record");
  setPressed(byId("record"), Boolean(status.recording));
  setText(byId("measured"), report.region ? "region" : "whole frame");
  byId("clear").hidden = !report.region && settings.magnifier === "off";
  byId("legend").hidden = !settings.false_color || settings.edges_only;
  byId("set-zebra_level").closest("[data-settings]").hidden = !settings.zebra;
  byId("lens").hidden = !ring;
  if (ring) {
    showRing(ring.position);
    setPressed(byId("autofocus"), ring.automatic);
  }
  byId("transport").hidden = !transport;
  if (transport) {
    setText(byId("playback"), status.playback);
    setText(byId("pause"), transport.paused ? "Play" : "Pause");
    setPressed(byId("loop"), transport.looping);
  }
}

function showMeter({ value, best, floor, atBest, history }) {
  setText(byId("score"), value.toFixed(1));
  setText(byId("best"), best.toFixed(1));
  byId("meter").classList.toggle("at-best", atBest);
  const graph = byId("graph");
  const unit = devicePixelRatio;
  const width = (graph.width = Math.round(graph.clientWidth * unit));
  const height = (graph.height = Math.round(graph.clientHeight * unit));
  const pen = graph.getContext("2d");
  const top = 2 * unit;
  const across = (at) => (width * (at + setup.history - history.length)) / (setup.history - 1);
  pen.strokeStyle = pen.fillStyle = getComputedStyle(graph).color;
  pen.lineWidth = 1.5 * unit;
  const down = (score) => height - ((height - top) * (score - floor)) / (best - floor || 1);
  history.forEach((score, at) => pen.lineTo(across(at), down(score)));
  pen.stroke();
  pen.lineTo(width, height);
  pen.lineTo(across(0), height);
  pen.globalAlpha = 0.2;
  pen.fill();
  pen.fillStyle = "#fff";
  pen.fillRect(0, height - unit, width, unit);
  pen.globalAlpha = 0.5;
  for (let x = 0; x < width; x += 5 * unit) pen.fillRect(x, top, 2 * unit, unit);
}

// The place in the frame, from 0 to 1, that a pointer is over.
function spotOf(event) {
  const box = pictureBox();
  const [x, y, width, height] = report.shown;
  const within = (share) => Math.min(Math.max(share, 0), 1);
  return [
    within(x + width * within((event.clientX - box.x) / box.width)),
    within(y + height * within((event.clientY - box.y) / box.height)),
  ];
}

let pressed = null;
function draggedBox(event) {
  const width = Math.abs(event.clientX - pressed.clientX);
  const height = Math.abs(event.clientY - pressed.clientY);
  if (Math.min(width, height) < LEAST_DRAG) return null;
  const left = Math.min(event.clientX, pressed.clientX);
  return { left, top: Math.min(event.clientY, pressed.clientY), width, height };
}
picture.onpointerdown = (event) => {
  pressed = report && event.isPrimary && event.button === 0 ? event : null;
  picture.setPointerCapture(event.pointerId);
};
picture.onpointermove = (event) => {
  const box = pressed && draggedBox(event);
  byId("dragged").hidden = !box;
  for (const side in box) byId("dragged").style[side] = `${box[side]}px`;
};
picture.onpointerup = (event) => {
  if (pressed && draggedBox(event)) {
    const [[x0, y0], [x1, y1]] = [spotOf(pressed), spotOf(event)];
    act("measure", [Math.min(x0, x1), Math.min(y0, y1), Math.abs(x1 - x0), Math.abs(y1 - y0)]);
  } else if (pressed) {
    act("magnify", spotOf(event));
  }
  picture.onpointercancel();
};
picture.onpointercancel = () => {
  pressed = null;
  byId("dragged").hidden = true;
};
picture.oncontextmenu = (event) => {
  event.preventDefault();
  act("clear");
};
picture.addEventListener("wheel", (event) => {
  if (!report?.ring || event.ctrlKey) return;
  event.preventDefault();
  const notches = Math.min(Math.max(-event.deltaY / (event.deltaMode ? 3 : 100), -5), 5);
  act("turn", notches * setup.turnStep);
}, { passive: false });

function toggleFullScreen() {
  if (document.fullscreenElement) document.exitFullscreen();
  else document.querySelector("main").requestFullscreen();
}

document.onkeydown = (event) => {
  if (!setup || event.ctrlKey || event.metaKey || event.altKey) return;
  const key = event.key === " " ? "Space" : event.key.replace(/^Arrow/, "").replace(/^.$/, (one) => one.toUpperCase());
  const ownedBy = key === "Space" ? "button, select, summary" : key.length > 1 ? "input, select" : "select";
  if (event.target.matches(ownedBy)) return;
  if (key === "F") toggleFullScreen();
  else if (key === "S") byId("snapshot-clean").click();
  else if (Object.hasOwn(setup.keys, key)) act(...setup.keys[key]);
  else return;
  event.preventDefault();
};

for (const button of document.querySelectorAll("[data-action]")) {
  button.onclick = () => act(button.dataset.action, JSON.parse(button.dataset.value ?? "null"));
}
byId("turn-down").onclick = () => act("turn", -setup.turnStep);
byId("turn-up").onclick = () => act("turn", setup.turnStep);
byId("full-screen").onclick = toggleFullScreen;
byId("full-screen").hidden = !document.fullscreenEnabled;
for (const kind of ["clean", "highlights"]) byId(`snapshot-${kind}`).href = route(`/snapshot/${kind}.png`);
connect();
