// Changes the content of an element in place, so that the controls in it keep their focus, text and caret.

const STATEFUL = "input, select, button, details, [tabindex]"
const FILLED_BY_BLOCK = ["part", "error", "reason"] // data attributes of elements whose content Block sets

// The attributes that the server last gave to each stateful element. Others are the user's or the script's.
const serverAttributes = new WeakMap()
let patching = false

/** While this is true, focus events come from the patch and not from the user. */
export const isPatching = () => patching

export function patch(place, html) {
  if (!place.querySelector(STATEFUL)) {
    place.innerHTML = html
    rememberAttributes(place)
    return
  }
  const template = Object.assign(document.createElement("template"), {innerHTML: html})
  rememberAttributes(template.content)
  const {activeElement} = place.getRootNode()
  const focused = place.contains(activeElement) ? activeElement : null
  patching = true
  try {
    patchChildren(place, template.content, focused)
    if (focused && !place.contains(focused)) restoreFocus(place, focused)
  } finally {
    patching = false
  }
}

const attributesOf = (element) => new Map([...element.attributes].map(({name, value}) => [name, value]))

function rememberAttributes(parent) {
  for (const element of parent.querySelectorAll(STATEFUL)) serverAttributes.set(element, attributesOf(element))
}

/** Two controls are the same control if they have the same key. */
function keyOf(control) {
  const value = ["button", "radio"].includes(control.type) ? control.value : ""
  return [control.type, control.dataset.name, value].join(" ")
}

function keysIn(node) {
  if (!(node instanceof Element)) return []
  return (node.matches("[data-name]") ? [node] : [...node.querySelectorAll("[data-name]")]).map(keyOf)
}

/** An old node can become a new one if they are of one kind, and share a control or both have none. */
function canBecome(old, oldKeys, wanted, wantedKeys) {
  if (old.nodeName !== wanted.nodeName) return false
  if (FILLED_BY_BLOCK.some((name) => old.dataset?.[name] !== wanted.dataset?.[name])) return false
  return oldKeys.length ? oldKeys.some((key) => wantedKeys.includes(key)) : wantedKeys.length === 0
}

function patchChildren(parent, wantedParent, focused) {
  const unused = new Map([...parent.childNodes].map((node) => [node, keysIn(node)]))
  const children = [...wantedParent.childNodes].map((wanted) => {
    const wantedKeys = keysIn(wanted)
    for (const [old, oldKeys] of unused) {
      if (!canBecome(old, oldKeys, wanted, wantedKeys)) continue
      unused.delete(old)
      patchNode(old, wanted, focused)
      return old
    }
    return wanted
  })
  for (const node of unused.keys()) node.remove()
  children.forEach((child, index) => {
    // A node that is moved loses the focus, so its neighbours move instead.
    if (child.contains(focused)) while (parent.childNodes[index] !== child) parent.childNodes[index].remove()
    else if (parent.childNodes[index] !== child) parent.insertBefore(child, parent.childNodes[index] ?? null)
  })
}

function patchNode(node, wanted, focused) {
  if (!(node instanceof Element)) {
    if (node.data !== wanted.data) node.data = wanted.data
    return
  }
  const [before, after] = [serverAttributes.get(node) ?? attributesOf(node), attributesOf(wanted)]
  if (node.open && node.contains(focused)) before.delete("open") // closing a <details> would take the focus
  for (const name of before.keys()) if (!after.has(name)) node.removeAttribute(name)
  for (const [name, value] of after) if (before.get(name) !== value) node.setAttribute(name, value)
  if (serverAttributes.has(node)) serverAttributes.set(node, after)
  if (!FILLED_BY_BLOCK.some((name) => name in node.dataset)) patchChildren(node, wanted, focused)
}

/** Put the focused control back where its replacement is. If it has none, focus a control of the same name. */
function restoreFocus(place, focused) {
  const controls = [...place.querySelectorAll("[data-name]")]
  const replacement = controls.find((control) => keyOf(control) === keyOf(focused))
  if (replacement) {
    replacement.replaceWith(focused)
    patchNode(focused, replacement, null)
    focused.focus({preventScroll: true})
  } else {
    controls.find(({dataset}) => dataset.name === focused.dataset.name)?.focus({preventScroll: true})
  }
}
