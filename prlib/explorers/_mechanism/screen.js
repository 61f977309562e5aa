// The browser's half of screen.py. It shows what Python drew, and reports the pointer.

function initialize({ model }) {
  // Play keeps time here, so that the kernel is free between two frames.
  function setAlarm() {
    const alarm = model.get("alarm");
    if (alarm.length) setTimeout(() => model.send({ alarm }), alarm[0]);
  }
  model.on("change:alarm", setAlarm);
  setAlarm();
}

// ipywidgets lets the user type over the number beside a slider, and then ignores what was typed.
function reportTyping(model, el, signal) {
  let before;
  function onReadout(type, action) {
    const listener = (event) => {
      const isOurs = el.parentNode?.contains(event.target);
      if (isOurs && event.target.matches(".widget-readout")) action(event.target, event);
    };
    document.addEventListener(type, listener, { signal });
  }
  onReadout("focusin", (readout) => (before = readout.textContent));
  onReadout("click", (readout) => getSelection().selectAllChildren(readout));
  onReadout("beforeinput", (readout, event) => {
    if (!["insertParagraph", "insertLineBreak"].includes(event.inputType)) return;
    event.preventDefault();
    readout.parentNode.querySelector(".noUi-handle").focus();
    getSelection().removeAllRanges();
  });
  onReadout("focusout", (readout) => {
    const typed = [readout.parentNode.querySelector("label").textContent, readout.textContent];
    readout.textContent = before; // if the slider moves, it will write its new number here
    if (typed[1] !== before) model.send({ typed });
  });
}

function render({ model, el }) {
  el.innerHTML = `<div class="prlib-picture"><img class="widget-image"><div></div>
      <div class="prlib-notice">Running… To stop, press the button ■.</div></div>
    <div class="prlib-reading" role="status"></div>`;
  const [image, target] = el.firstChild.children;
  const [left, right] = model.get("target");
  const gesture = model.get("gesture");
  const listeners = new AbortController();
  // The course's JupyterLab extension looks for these, to keep the last picture.
  el.classList.add("prlib-screen");
  el.lastPicture = () => ({ png: model.get("png"), caption: model.get("caption") });
  image.alt = model.get("alt");
  target.className = `prlib-target prlib-${gesture}`;
  Object.assign(target.style, { left: `${100 * left}%`, width: `${100 * (right - left)}%` });

  function show() {
    URL.revokeObjectURL(image.src);
    image.src = URL.createObjectURL(new Blob([model.get("png")], { type: "image/png" }));
  }
  function read() {
    el.lastChild.textContent = model.get("reading");
  }
  function place(event) {
    const box = image.getBoundingClientRect();
    return [(event.clientX - box.left) / box.width, (box.bottom - event.clientY) / box.height];
  }
  function drag(event) {
    if (!target.hasPointerCapture(event.pointerId)) return;
    // While Python is busy, ipywidgets keeps only the newest value, so a drag cannot fall behind.
    model.set("dragged_to", [...place(event), event.timeStamp]);
    model.save_changes();
  }
  if (gesture === "drag") {
    target.onpointermove = drag;
    target.onpointerdown = (event) => {
      if (event.button === 0) target.setPointerCapture(event.pointerId);
      drag(event);
    };
  } else {
    // Unlike a value, a message is never dropped, so each of several quick clicks counts.
    target.onclick = (event) => model.send({ click: place(event) });
  }
  function showBusy() {
    el.firstChild.dataset.busy = model.get("busy");
  }
  model.on("change:png", () => {
    show();
    el.dispatchEvent(new Event("prlib-new-picture", { bubbles: true }));
  });
  model.on("change:reading", read);
  model.on("change:busy", showBusy);
  show();
  read();
  showBusy();
  reportTyping(model, el, listeners.signal);
  return () => {
    URL.revokeObjectURL(image.src);
    listeners.abort();
  };
}

export default { initialize, render };
