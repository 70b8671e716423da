// Turns pointer movements over a picture into the model's coordinates. The server does the rest.
(() => {
  let drag = null, lastProbe = 0, pending = null;

  function place(svg, event) {
    const at = new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
    const [x0, y0, across, up] = JSON.parse(svg.dataset.origin);
    return { x: x0 + at.x / across, y: y0 - at.y / up, x0, y0, across, up };
  }

  document.addEventListener("pointerdown", (event) => {
    const handle = event.target.closest?.("[data-handle]");
    if (!handle || event.button) return;
    event.preventDefault();
    handle.setPointerCapture(event.pointerId);
    const point = JSON.parse(handle.dataset.point);
    drag = { handle, svg: handle.closest("svg"), point, value: null, from: [event.clientX, event.clientY] };
  });

  document.addEventListener("pointermove", (event) => {
    if (drag) return drag.svg.isConnected && follow(event);
    const svg = event.target.closest?.("svg[data-probe]");
    if (!svg) return;
    const { x, y } = place(svg, event);
    const tell = () => { lastProbe = Date.now(); emitEvent("probe", Number(svg.dataset.probe), x, y); };
    clearTimeout(pending);
    pending = setTimeout(tell, Math.max(0, lastProbe + 80 - Date.now()));
  });

  // Each gives the ring's new place, the value for the file, and that value in words.
  function slid(axes, point, at, snap) {
    const x = axes.includes("x") ? snap(at.x) : point[0], y = axes.includes("y") ? snap(at.y) : point[1];
    const value = { x, y, xy: [x, y] }[axes];
    return [x, y, value, [value].flat().join(", ")];
  }

  function stretched(axes, [x, y, side, angle], at, snap, isFine) {
    const out = side * (at.x - x), down = y - at.y, DEGREE = Math.PI / 180;
    const pointed = Math.atan2(down, Math.max(out, 0)) / DEGREE;
    // An unsteady hand must not tilt a level strut.
    if (axes === "polar" && (isFine || Math.abs(pointed - angle) > 3)) angle = Math.round(pointed);
    const cos = Math.cos(angle * DEGREE), sin = Math.sin(angle * DEGREE);
    const length = Math.max(snap(out * cos + down * sin), 0.1), isPolar = axes === "polar";
    const words = isPolar ? `${length}, angle = ${angle}°` : length;
    return [x + side * length * cos, y - length * sin, isPolar ? [length, angle] : length, words];
  }

  function follow(event) {
    const { handle, svg, point, from } = drag, at = place(svg, event), { axes, key } = handle.dataset;
    // A click that trembles must not round the value.
    if (drag.value === null && Math.hypot(event.clientX - from[0], event.clientY - from[1]) < 3) return;
    const steps = event.shiftKey ? 100 : 10, snap = (value) => Math.round(value * steps) / steps;
    const bar = JSON.parse(handle.dataset.bar);
    const [x, y, value, text] = bar.length ? stretched(axes, bar, at, snap, event.shiftKey) : slid(axes, point, at, snap);
    const onPage = (x, y) => [(x - at.x0) * at.across, (at.y0 - y) * at.up], [left, top] = onPage(x, y);
    drag.value = value;
    handle.setAttribute("cx", left);
    handle.setAttribute("cy", top);
    const guide = svg.querySelector(".guide"), words = svg.querySelector(".reading");
    const lines = (axes.includes("y") ? `M0 ${top}h999` : "") + (axes.includes("x") ? `M${left} 0v999` : "");
    guide.setAttribute("d", bar.length ? `M${onPage(...bar)}L${left} ${top}` : lines);
    words.textContent = `${key} = ${text}`;
    words.setAttribute("x", Math.min(left + 2.5, svg.viewBox.baseVal.width - words.getComputedTextLength()));
    words.setAttribute("y", top - 2);
  }

  document.addEventListener("pointerup", () => {
    if (!drag) return;
    const { handle, svg, value } = drag;
    drag = null;
    emitEvent("drag", Number(svg.dataset.drawing), Number(handle.dataset.handle), value);
  });

  // A soil table or a drawing may have been changed in another program meanwhile.
  window.addEventListener("focus", () => window.did_handshake && emitEvent("returned"));

  // The text editor's own undo would also take back changes that were made outside the page.
  document.addEventListener("keydown", (event) => {
    const key = event.key?.toLowerCase(), isCommand = (event.ctrlKey || event.metaKey) && !event.altKey;
    if (!isCommand || !["z", "y"].includes(key) || event.target.matches("input, textarea")) return;
    event.preventDefault();
    event.stopPropagation();
    emitEvent(key === "y" || event.shiftKey ? "redo" : "undo");
  }, true);

  document.addEventListener("click", (event) => {
    const target = event.target.closest?.("[data-target]");
    if (target) emitEvent("pick", Number(target.closest("svg").dataset.drawing), Number(target.dataset.target));
  });
})();
