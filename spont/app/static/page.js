// Turns pointer movements over a picture into the model's coordinates. The server does the rest.
(() => {
  let drag = null, lastProbe = 0, pending = null;

  function place(svg, event) {
    const at = new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
    const [x0, y0, scale] = JSON.parse(svg.dataset.origin);
    return { x: x0 + at.x / scale, y: y0 - at.y / scale, x0, y0, scale };
  }

  document.addEventListener("pointerdown", (event) => {
    const handle = event.target.closest?.("[data-handle]");
    if (!handle || event.button) return;
    event.preventDefault();
    handle.setPointerCapture(event.pointerId);
    const point = JSON.parse(handle.dataset.point);
    drag = { handle, svg: handle.closest("svg"), point, to: point, from: [event.clientX, event.clientY] };
  });

  document.addEventListener("pointermove", (event) => {
    if (drag) return follow(event);
    const svg = event.target.closest?.("svg[data-probe]");
    if (!svg) return;
    const { x, y } = place(svg, event);
    const tell = () => { lastProbe = Date.now(); emitEvent("probe", Number(svg.dataset.probe), x, y); };
    clearTimeout(pending);
    pending = setTimeout(tell, Math.max(0, lastProbe + 80 - Date.now()));
  });

  function follow(event) {
    const { handle, svg, point, from } = drag, at = place(svg, event), axes = handle.dataset.axes;
    // A click that trembles must not round the value.
    if (!drag.moved && Math.hypot(event.clientX - from[0], event.clientY - from[1]) < 3) return;
    const steps = event.shiftKey ? 100 : 10, snap = (value) => Math.round(value * steps) / steps;
    const x = axes.includes("x") ? snap(at.x) : point[0], y = axes.includes("y") ? snap(at.y) : point[1];
    const left = (x - at.x0) * at.scale, top = (at.y0 - y) * at.scale;
    Object.assign(drag, { to: [x, y], moved: true });
    handle.setAttribute("cx", left);
    handle.setAttribute("cy", top);
    const guide = svg.querySelector(".guide"), words = svg.querySelector(".reading");
    guide.setAttribute("d", (axes.includes("y") ? `M0 ${top}h999` : "") + (axes.includes("x") ? `M${left} 0v999` : ""));
    words.setAttribute("x", left + 2.5);
    words.setAttribute("y", top - 2);
    words.textContent = axes === "xy" ? `${x}, ${y}` : `${axes === "x" ? "x" : "level"} = ${axes === "x" ? x : y}`;
  }

  document.addEventListener("pointerup", () => {
    if (!drag) return;
    const { handle, svg, to, moved } = drag;
    drag = null;
    emitEvent("drag", Number(svg.dataset.drawing), Number(handle.dataset.handle), ...to, Boolean(moved));
  });

  document.addEventListener("click", (event) => {
    const target = event.target.closest?.("[data-target]");
    if (target) emitEvent("pick", Number(target.closest("svg").dataset.drawing), Number(target.dataset.target));
  });
})();
