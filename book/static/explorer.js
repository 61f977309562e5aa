// An explorer without Python. frames.py has drawn a frame for each setting that the book holds,
// and a control fetches the frame for its new position. A setting lists each control's position.

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

class Explorer {
  constructor(root) {
    Object.assign(this, JSON.parse(root.dataset.explorer));
    this.image = root.querySelector("img");
    this.reading = root.querySelector(".reading");
    this.frame = this.frames[0];
    this.asked = 0; // how many frames were asked for, and
    this.shown = 0; // which of them is on show: they may arrive out of order
    this.run = null; // stands for the present press of Play
    this.notice = element("p", { className: "notice", role: "status" });

    const bar = element("div", { className: "controls" });
    const buttons = element("div", { className: "buttons" });
    if (this.play) {
      this.playButton = element("button", { onclick: () => this.togglePlay() }, "Play");
      buttons.append(this.playButton);
    }
    this.updaters = this.controls.map((control, number) => {
      const [widget, update] = this[control.kind](control, (to) => this.move(number, to), number);
      (control.kind === "button" ? buttons : bar).append(widget);
      return update;
    });
    bar.append(buttons);
    root.prepend(bar);
    bar.after(this.notice);
    if (this.pointing) { // the lesson's prose may say "click" or "drag"
      const note = "On this page, use the controls. Only the notebook lets you click or drag.";
      bar.after(element("p", { className: "pointing" }, note));
    }
    const fixed = Object.entries(this.fixed).map((entry) => entry.join(": ")).join(" · ");
    root.querySelector(".settings").textContent = fixed && `Fixed on this page: ${fixed}.`;
    this.updateControls();
  }

  // Each kind of control returns its widget, and a function that puts it at a position.

  slider({ label, positions }, move) {
    const input = element("input", { type: "range", max: positions.length - 1, ariaLabel: label });
    const value = element("span", { className: "value" });
    input.oninput = () => move(input.valueAsNumber);
    const update = (position) => {
      input.value = position;
      input.ariaValueText = value.textContent = positions[position];
    };
    return [element("label", {}, element("span", {}, label), input, value), update];
  }

  menu({ label, positions }, move) {
    const select = element("select", {}, ...positions.map((text) => new Option(text)));
    select.onchange = () => move(select.selectedIndex);
    const update = (position) => (select.selectedIndex = position);
    return [element("label", {}, element("span", {}, label), select), update];
  }

  button({ label, positions }, move, number) {
    const onclick = () => move((this.frame.at[number] + 1) % positions.length);
    const button = element("button", { onclick });
    const update = (position) => {
      button.textContent = `${label} (${position + 1} of ${positions.length})`;
    };
    return [button, update];
  }

  updateControls() {
    this.updaters.forEach((update, number) => update(this.frame.at[number]));
  }

  // Not every combination has a frame, so take the one that moves the fewest other controls.
  move(number, position) {
    const before = this.frame.at;
    const alsoMoved = ({ at }) => this.controls.filter((_, n) => n !== number && at[n] !== before[n]);
    this.frame = this.frames
      .filter(({ at }) => at[number] === position)
      .reduce((best, next) => (alsoMoved(next).length < alsoMoved(best).length ? next : best));
    const named = ({ kind, label }) => (kind === "button" ? "the draw" : `“${label}”`);
    const names = alsoMoved(this.frame).map(named);
    if (names.length) {
      this.notice.textContent = `This page has no picture for that combination, so
        ${names.join(" and ")} went back to the start.`;
    } else if (number !== this.lastMoved && !this.run) {
      this.notice.textContent = "";
    }
    this.lastMoved = number;
    this.updateControls();
    return this.show(this.frame);
  }

  // The old picture stays until the new one is ready, and the reading changes together with it.
  async show({ file, reading }) {
    const ticket = ++this.asked;
    this.image.classList.add("stale");
    const next = element("img", { src: new URL(file, this.image.src) });
    const loaded = await next.decode().then(() => true, () => false);
    if (ticket < this.shown) return loaded;
    this.shown = ticket;
    if (loaded) this.image.src = next.src;
    this.image.classList.toggle("stale", !loaded || ticket < this.asked);
    this.reading.textContent = loaded ? reading : "The picture did not load. Are you offline?";
    return loaded;
  }

  // Whether no later position of the played control would show anything new.
  hasEnded() {
    const { control } = this.play;
    const now = this.frame;
    if (now.at[control] === this.controls[control].positions.length - 1) return true;
    const isLater = ({ at }) => at.every((p, n) => (n === control ? p > now.at[n] : p === now.at[n]));
    const later = this.frames.filter(isLater);
    const isSame = ({ file, reading }) => file === now.file && reading === now.reading;
    return later.length > 0 && later.every(isSame);
  }

  // As in the notebook, the pause before a step begins only when the step before it is on show.
  async togglePlay() {
    const run = (this.run = this.run ? null : {});
    this.playButton.textContent = run ? "Pause" : "Play";
    const { control, pause } = this.play;
    while (run && run === this.run) {
      const loaded = await this.move(control, this.hasEnded() ? 0 : this.frame.at[control] + 1);
      if (run === this.run && (!loaded || this.hasEnded())) return this.togglePlay();
      await new Promise((wake) => setTimeout(wake, pause));
    }
  }
}

document.querySelectorAll("[data-explorer]").forEach((root) => new Explorer(root));
