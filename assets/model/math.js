// The browser half of MathFont, in dashboard/pages/learn/mathml.py.

export function render({model}) {
  document.fonts.add(new FontFace("wakecore math", model.font))
}
