// Does what a reader of report.html does, and leaves what it saw in the page for test_report.py.
const errors = [];
window.addEventListener("error", event => errors.push(event.message));
document.addEventListener("securitypolicyviolation", event => errors.push(event.blockedURI));

// The share of a canvas that is painted, its number of colours, and a checksum.
function look(canvas) {
  const {width, height} = canvas;
  const context = Object.assign(document.createElement("canvas"), {width, height}).getContext("2d");
  context.drawImage(canvas, 0, 0);
  const painted = new Uint32Array(context.getImageData(0, 0, width, height).data.buffer)
    .filter(pixel => pixel !== 0);
  return {painted: painted.length / (width * height), colours: new Set(painted).size,
          checksum: painted.reduce((sum, pixel) => (31 * sum + pixel) % 1000000007, 0)};
}

function useShell(seen) {
  const element = id => document.getElementById(id);
  const canvas = element("picture");
  const view = () => ({
    ...look(canvas),
    legend: [...element("legend-ticks").children].map(tick => Number(tick.textContent)),
  });
  const each = select => Object.fromEntries([...select.options].map(({text}, index) => {
    select.selectedIndex = index;
    select.dispatchEvent(new Event("change"));
    return [text, view()];
  }).reverse());

  seen.views = {first: view()};
  const pointer = (type, clientX) => canvas.dispatchEvent(
    new MouseEvent(type, {clientX, clientY: 300, button: 0, bubbles: true}));
  pointer("mousedown", 300);
  pointer("mousemove", 400);
  pointer("mouseup", 400);
  seen.views.turned = view();
  for (const id of ["show-supports", "show-loads"]) {
    element(id).click();
    seen.views[id] = view();
  }
  element("deformation").value = 0;
  element("deformation").dispatchEvent(new Event("input"));
  seen.views.undeformed = view();
  seen.shapes = each(element("shape"));
  seen.fields = each(element("field"));
}

window.addEventListener("load", () => {
  const seen = {errors, text: document.body.innerText, bold: document.querySelectorAll("b").length};
  seen.plots = [...document.querySelectorAll("#plots canvas")].map(look);
  try {
    if (document.getElementById("picture"))
      useShell(seen);
  } catch (error) {
    errors.push(String(error));
  }
  document.body.textContent = `seen:${encodeURIComponent(JSON.stringify(seen))}:`;
});
