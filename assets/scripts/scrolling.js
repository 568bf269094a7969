/** Scroll an element to the top of the window: smoothly, unless the user has asked for reduced motion. */
export function scrollToTop(element) {
  const behavior = matchMedia("(prefers-reduced-motion)").matches ? "instant" : "smooth"
  element.scrollIntoView({block: "start", behavior})
}
