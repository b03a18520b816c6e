// Plays a film: the sampling animation, or the generations of a run.
import { Stage, button, connect, ease, element, glide, menu, reducedMotion } from "./stage.js";

const SPEEDS = [0.5, 1, 2, 4];
const LONGEST_TICK = 0.1; // seconds; a busy machine plays more slowly, and skips no stage

function render({ model, el }) {
  const stage = new Stage();
  let film;
  let position = 0; // in frames: 2.5 is halfway from frame 2 to frame 3
  let goal = 0; // the frame to move to
  let playing = false; // whether that goal came from Play
  let rest = 0; // seconds to wait before moving on
  let speed, ticker, stopGlide;

  const last = () => film.frames.length - 1;
  const stops = (wanted) => [...film.frames.keys()].filter((k) => wanted(film.frames[k].stage));

  function draw() {
    stopGlide?.();
    const [from, to] = [Math.floor(position), Math.ceil(position)].map((k) => film.frames[k]);
    stage.draw(from.items, to.items, reducedMotion() ? 1 : ease(position % 1, to.thrown));
    describe();
  }

  function describe() {
    const index = Math.ceil(position);
    const frame = film.frames[index];
    if (caption.textContent !== frame.caption) caption.textContent = frame.caption;
    stage.svg.ariaLabel = slider.ariaValueText = frame.caption;
    root.dataset.stage = frame.stage || film.frames[index + 1].stage;
    root.dataset.moving = position !== goal;
    slider.value = position;
    const label = playing ? "Pause" : "Play";
    if (play.textContent !== label) play.textContent = label;
    caption.ariaLive = playing ? "off" : "polite";
  }

  /** Let `seconds` of the film pass. */
  function advance(seconds) {
    while (seconds > 0 && position !== goal) {
      const waited = Math.min(rest, seconds);
      rest -= waited;
      seconds -= waited;
      const forwards = goal > position;
      const next = forwards ? Math.floor(position) + 1 : Math.ceil(position) - 1;
      const frame = film.frames[forwards ? next : next + 1];
      const duration = forwards ? frame.seconds : frame.seconds / 2;
      const needed = Math.abs(next - position) * duration;
      if (seconds < needed) {
        position += (forwards ? seconds : -seconds) / duration;
        return;
      }
      position = next;
      seconds -= needed;
      rest = forwards ? frame.rest : 0;
    }
  }

  /** Move to the frame `target` at the film's own pace, or at once if `jump`. */
  function go(target, { jump = false, asPlay = false } = {}) {
    if (!film) return;
    cancelAnimationFrame(ticker);
    [goal, playing, rest] = [target, asPlay, 0];
    if (jump || (reducedMotion() && !playing)) position = goal;
    let before = performance.now();
    const tick = () => {
      const now = performance.now();
      advance(speed * Math.min(LONGEST_TICK, (now - before) / 1000));
      before = now;
      if (position === goal) playing = false;
      else ticker = requestAnimationFrame(tick);
      draw();
    };
    tick();
  }

  function togglePlay() {
    if (!film) return;
    if (playing) return go(reducedMotion() ? Math.ceil(position) : position);
    if (position === last()) position = 0;
    go(last(), { asPlay: true });
  }

  /** Go to the next or the previous frame whose stage is `wanted`. */
  function step(forwards, wanted = Boolean) {
    if (!film) return;
    const onItsWay = forwards ? goal > position : goal < position;
    if (onItsWay && !playing) position = goal; // a quick second click skips ahead
    const ends = stops(wanted);
    if (forwards) go(ends.find((k) => k > position) ?? last());
    else go(ends.findLast((k) => k < position) ?? 0);
  }

  function show(next) {
    const previous = film;
    film = next;
    stage.resize(film);
    slider.max = last();
    slider.ariaLabel = film.progress;
    nextTurn.hidden = !film.turn;
    nextTurn.textContent = film.turn?.label;
    if (!previous) {
      speed = film.speed;
      speeds.lastChild.selectedIndex = SPEEDS.indexOf(speed);
      if (model.get("autoplay") && !reducedMotion()) inView.observe(stage.svg);
      return draw();
    }
    if (film.take !== previous.take) {
      position = 0;
      return go(last(), { asPlay: true });
    }
    // With other settings, stay at the same point, and let the picture change gradually.
    const frames = previous.frames.length - 1;
    if (frames !== last()) position = Math.round((position * last()) / Math.max(frames, 1));
    if (playing) return go(last(), { asPlay: true });
    const before = stage.snapshot();
    go(frames === last() ? goal : position, { jump: true });
    const after = stage.snapshot();
    if (film.width === previous.width) stopGlide = glide(0.35, (t) => stage.draw(before, after, t));
  }

  const play = button("Play", togglePlay, "Space");
  play.className = "pgseda-play";
  const endsTurn = (name) => name === film.turn?.stage;
  const nextTurn = button("", () => step(true, endsTurn), "Shift and →");
  const slider = element("input", {
    type: "range",
    step: "any",
    value: 0,
    className: "pgseda-progress",
  });
  slider.oninput = () => go(Number(slider.value), { jump: true });
  slider.onchange = () => go(Math.round(slider.value));
  const speeds = menu(
    "speed",
    SPEEDS.map((value) => [`${value}×`, value]),
    1,
    (value) => (speed = value),
  );
  const caption = element("p", { className: "pgseda-caption" });
  const root = element("div", { className: "pgseda-live", tabIndex: 0, role: "group" });
  root.ariaLabel = "Animation. Space plays and pauses; the left and right arrow keys step.";
  root.onkeydown = (event) => {
    const { key, target, shiftKey } = event;
    const hasOwnKeys = target.matches("select, input") && target !== slider;
    if (!film || hasOwnKeys || event.ctrlKey || event.altKey || event.metaKey) return;
    if (key === "ArrowRight" || key === "ArrowLeft") {
      step(key === "ArrowRight", shiftKey && film.turn ? endsTurn : Boolean);
    } else if (key === "Home" || key === "End") go(key === "End" ? last() : 0, { jump: true });
    else if (key === " " && !target.matches("button")) togglePlay();
    else return;
    event.preventDefault();
    event.stopPropagation();
  };
  const inView = new IntersectionObserver((entries) => {
    if (!entries.some((entry) => entry.isIntersecting)) return;
    inView.disconnect();
    if (position === 0 && !playing) togglePlay();
  });

  const [settings, disconnect] = connect(model, root, show);
  const steps = [
    button("Back", () => step(false), "←"),
    button("Next", () => step(true), "→"),
    nextTurn,
  ];
  const row = (...parts) => element("div", { className: "pgseda-row" }, ...parts);
  stage.svg.role = "img";
  root.append(row(play, ...steps, slider, speeds), row(...settings), stage.svg, caption);
  el.replaceChildren(root);
  return () => {
    cancelAnimationFrame(ticker);
    disconnect();
  };
}

export default { render };
