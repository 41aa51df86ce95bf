// Shows the point or cell under the pointer. It draws no data: Python has recorded where each one
// lies in its picture, in ten-thousandths of the picture's width and height (see tooltips.py).
"use strict";

const { figures, cells } = JSON.parse(document.getElementById("points").textContent);
const tooltip = document.getElementById("tooltip");
const marker = element("div", "", "marker");
const MOUSE_REACH = 10; // pixels
const FINGER_REACH = 22;
let isPinned = false;

function element(tag, text, className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

// The point nearest to an event in a picture, if one is within reach.
function nearest(picture, event, reach) {
  const frame = picture.getBoundingClientRect();
  const [scaleX, scaleY] = [frame.width / 1e4, frame.height / 1e4];
  const [x, y] = [event.clientX - frame.left, event.clientY - frame.top];
  let best = null;
  for (const layer of figures[picture.dataset.figure]) {
    for (const [[left, top, right = left, bottom = top], value, ...sources] of layer.points) {
      const distance = Math.hypot(
        Math.max(left * scaleX - x, 0, x - right * scaleX),
        Math.max(top * scaleY - y, 0, y - bottom * scaleY),
      );
      if (distance <= reach) {
        reach = distance;
        best = { layer, value, sources, left, top, right, bottom };
      }
    }
  }
  return best;
}

function describe({ layer, value, sources }) {
  const found = sources.map((number) => cells[number]);
  const commands = found.map(([, command]) => command);
  const origin = layer.column
    ? `${layer.column} in ${layer.study}, computed by`
    : "Worked out from the results of";
  const lines = [
    element("p", layer.name + (value.includes("±") ? " ± standard error" : "")),
    element("p", value, "value"),
    element("p", found[0][0], "place"),
    element("p", origin, "aside"),
    ...commands.map((command) => element("code", command)),
  ];
  if (found.some(([, , isOlder]) => isOlder)) {
    lines.push(element("p", "An older revision stored this, so the digits may differ.", "aside"));
  }
  lines.push(isPinned ? copyButton(commands) : element("p", "Click to keep this open.", "aside"));
  return lines;
}

function copyButton(commands) {
  const button = element("button", "Copy the command");
  button.addEventListener("click", async () => {
    try {
      await navigator.clipboard.writeText(commands.join("\n"));
      button.textContent = "Copied";
    } catch {
      getSelection().selectAllChildren(tooltip.querySelector("code"));
      button.textContent = "Selected: now copy it";
    }
  });
  return button;
}

function show(picture, point) {
  const { left, top, right, bottom } = point;
  marker.classList.toggle("round", left === right);
  Object.assign(marker.style, {
    left: `${(left + right) / 200}%`,
    top: `${(top + bottom) / 200}%`,
    width: `${(right - left) / 100}%`,
    height: `${(bottom - top) / 100}%`,
  });
  picture.append(marker);
  tooltip.replaceChildren(...describe(point));
  tooltip.classList.toggle("pinned", isPinned);
  tooltip.hidden = false;

  // The tooltip goes below the marker, or above it where the window ends.
  const mark = marker.getBoundingClientRect();
  const { clientWidth, clientHeight } = document.documentElement;
  const { offsetWidth: width, offsetHeight: height } = tooltip;
  const isBelow = mark.bottom + 12 + height < clientHeight || mark.top < height + 12;
  const x = Math.max(8, Math.min(mark.left - 24, clientWidth - width - 8));
  tooltip.style.left = `${scrollX + x}px`;
  tooltip.style.top = `${scrollY + (isBelow ? mark.bottom + 12 : mark.top - 12 - height)}px`;
}

function hide() {
  isPinned = false;
  tooltip.hidden = true;
  marker.remove();
}

for (const picture of document.querySelectorAll(".picture")) {
  if (!Object.hasOwn(figures, picture.dataset.figure)) continue;
  let reach = MOUSE_REACH;
  picture.addEventListener("pointerdown", (event) => {
    reach = event.pointerType === "mouse" ? MOUSE_REACH : FINGER_REACH;
  });
  picture.addEventListener("pointermove", (event) => {
    if (isPinned || event.pointerType === "touch") return;
    const point = nearest(picture, event, MOUSE_REACH);
    point ? show(picture, point) : hide();
  });
  picture.addEventListener("pointerleave", () => isPinned || hide());
  picture.addEventListener("click", (event) => {
    const point = nearest(picture, event, reach);
    isPinned = Boolean(point);
    point ? show(picture, point) : hide();
    event.stopPropagation();
  });
}
document.addEventListener("click", (event) => tooltip.contains(event.target) || hide());
document.addEventListener("keydown", (event) => event.key === "Escape" && hide());
document.querySelector(".hint")?.removeAttribute("hidden");
