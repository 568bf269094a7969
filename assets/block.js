// The browser half of dashboard/block.py.

const CHUNK_BYTES = 768 * 1024
const POSITIONS = 200 // of a slider that is not linear

const sheet = new CSSStyleSheet()
sheet.replaceSync(document.getElementById("style").textContent)

const SCALES = {
  log: {
    value: (t, low, high) => low * (high / low) ** t,
    fraction: (v, low, high) => Math.log(v / low) / Math.log(high / low),
  },
  cubic: {
    value: (t, low, high) => low + (high - low) * t ** 3,
    fraction: (v, low, high) => Math.cbrt((v - low) / (high - low)),
  },
}

function sliderValue(slider) {
  const {scale, low, high} = slider.dataset
  if (!(scale in SCALES)) return slider.valueAsNumber
  return Number(SCALES[scale].value(slider.value / POSITIONS, +low, +high).toPrecision(3))
}

function showOnSlider(slider, value) {
  const {scale, low, high} = slider.dataset
  if (sliderValue(slider) !== value) {
    slider.value = scale in SCALES ? POSITIONS * SCALES[scale].fraction(value, +low, +high) : value
  }
  slider.setAttribute("aria-valuetext", value)
}

function shortened(value) {
  if (typeof value !== "number" || String(value).length <= 8) return value
  return Number(value.toPrecision(Math.abs(value) < 1e-3 ? 3 : 4))
}

function showValue(control, value) {
  const automatic = value?.automatic
  if (control.type === "range") {
    showOnSlider(control, automatic ?? value)
  } else if (control.type === "checkbox") {
    control.checked = value === "on" || value === true
  } else if (control.type === "radio") {
    control.checked = control.value === value
  } else if (control.tagName === "SELECT") {
    control.value = [...control.options].some((option) => option.value === value) ? value : ""
  } else if (control.tagName === "BUTTON") {
    control.setAttribute("aria-pressed", control.value === (automatic === undefined ? value : "auto"))
  } else if (!control.edited) {
    control.value = automatic === undefined ? shortened(value) : ""
    control.title = typeof value === "number" && shortened(value) !== value ? `Exactly ${value}` : ""
    if (automatic !== undefined) control.placeholder = automatic
  }
}

function sentence(text) {
  // A parameter's or a file's name keeps its case.
  const opened = /^(cannot|unknown|there|that|the|at|a|an|no|it|give)\s/.test(text)
  return (opened ? text[0].toUpperCase() + text.slice(1) : text) + (/[.?!]$/.test(text) ? "" : ".")
}

function tell(text, kind) {
  const messages = document.getElementById("messages")
  const message = document.getElementById("message").content.firstElementChild.cloneNode(true)
  message.classList.add(kind)
  message.querySelector("span").textContent = sentence(text)
  message.querySelector("button").onclick = () => message.remove()
  messages.replaceChildren(message)
  if (kind === "info") setTimeout(() => message.remove(), 6000)
}

function save(name, content) {
  const link = Object.assign(document.createElement("a"), {download: name})
  link.href = URL.createObjectURL(new Blob([content]))
  link.click()
  setTimeout(() => URL.revokeObjectURL(link.href), 60000)
}

async function copy(field) {
  field.select()
  // A classroom's plain http has no clipboard interface.
  const copied = await navigator.clipboard?.writeText(field.value).then(() => true, () => false)
  if (copied || document.execCommand("copy")) tell("Copied.", "info")
  else tell("The text is selected: copy it with Ctrl+C.", "info")
}

async function base64(blob) {
  const reader = new FileReader()
  await new Promise((resolve, reject) => {
    Object.assign(reader, {onload: resolve, onerror: reject}).readAsDataURL(blob)
  })
  return reader.result.split("base64,")[1] ?? ""
}

function repaintPlots() {
  for (const view of Bokeh.index.all_views()) {
    if (view.repainted) view.request_repaint()
  }
}
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", repaintPlots)

function showOnPage({query, warning, ...attributes}) {
  const {dataset} = document.documentElement
  const theme = dataset.theme
  for (const [name, value] of Object.entries(attributes)) {
    if (dataset[name] !== value) dataset[name] = value
  }
  if (dataset.theme !== theme) repaintPlots()
  if (query !== undefined && query !== location.search.slice(1)) {
    history.replaceState(null, "", location.pathname + (query && "?" + query))
  }
}

/** One message is under way at a time. While it is, a newer value of a control replaces its older one. */
class Outbox {
  waiting = []
  busy = false

  constructor(post, page) {
    this.post = post
    // Panel drops the answer to whatever it hears before the page has loaded.
    this.loaded = page.is_idle || new Promise((resolve) => page.idle.connect(resolve))
  }

  send(message, replace = false) {
    const last = this.waiting.at(-1)
    if (replace && last?.name === message.name) this.waiting.pop()
    this.waiting.push(message)
    if (!this.busy) this.next()
  }

  async next() {
    const message = this.waiting.shift()
    this.busy = message !== undefined
    if (!this.busy) return
    await this.loaded
    try {
      this.post(message.chunk ? {...message, chunk: await base64(message.chunk)} : message)
    } catch {
      tell("The browser could not read that file.", "error")
      this.drop(message.name)
      this.next()
    }
  }

  drop(name) {
    this.waiting = this.waiting.filter((message) => !(message.chunk && message.name === name))
  }

  upload(name, files) {
    const size = files.reduce((total, file) => total + file.size, 0)
    const pieces = files.flatMap((file) =>
      Array.from({length: Math.max(1, Math.ceil(file.size / CHUNK_BYTES))}, (_, index) => ({
        file: index === 0 ? file.name : null,
        chunk: file.slice(index * CHUNK_BYTES, (index + 1) * CHUNK_BYTES),
      })),
    )
    pieces.forEach((piece, index) => {
      this.send({name, size, first: index === 0, last: index === pieces.length - 1, ...piece})
    })
  }
}

window.renderBlock = function ({model, view}) {
  const root = document.createElement("div")
  root.className = "block"
  root.innerHTML = model.html
  const all = (selector) => root.querySelectorAll(selector)
  const named = (name, attribute = "name") => all(`[data-${attribute}="${CSS.escape(name)}"]`)
  if (!view.shadow_el.adoptedStyleSheets.includes(sheet)) view.shadow_el.adoptedStyleSheets.push(sheet)
  const outbox = (view.outbox ??= new Outbox((message) => model.send_msg(message), view.model.document))

  let held = null // the slider under the pointer or a repeating key
  let dragged = false
  const shownParts = {}

  function showValues() {
    if (outbox.busy) return
    for (const [name, value] of Object.entries(model.values)) {
      for (const control of named(name)) {
        if (control !== held) showValue(control, value)
      }
    }
  }

  function showDisabled() {
    for (const control of all("[data-name]")) {
      const reason = model.disabled[control.dataset.name]
      control.disabled = reason !== undefined
      if (control.tagName === "BUTTON" && (reason || control.titledByReason)) {
        control.title = control.titledByReason = reason ?? ""
      }
    }
    for (const place of all("[data-reason]")) place.textContent = model.disabled[place.dataset.reason] ?? ""
  }

  function showParts() {
    const {name, value} = view.shadow_el.activeElement?.dataset?.name ? focusOf(view.shadow_el.activeElement) : {}
    let changed = false
    for (const [key, html] of Object.entries(model.parts)) {
      if (shownParts[key] === html) continue
      shownParts[key] = html
      for (const place of named(key, "part")) {
        place.innerHTML = html
        changed ||= html.includes("data-name")
      }
    }
    if (!changed) return
    showValues()
    showDisabled()
    if (name && !view.shadow_el.activeElement) {
      const same = [...named(name)]
      ;(same.find((control) => focusOf(control).value === value) ?? same[0])?.focus({preventScroll: true})
    }
  }

  function focusOf(control) {
    const valued = ["radio", "button"].includes(control.type)
    return {name: control.dataset.name, value: valued ? control.value : control.type}
  }

  function onMessage(message) {
    if (message.download) save(message.download, message.content)
    if (message.tell) tell(message.tell, message.kind)
    if (!("done" in message)) return
    const [place] = named(message.done, "error")
    for (const other of all("[data-error]")) other.textContent = ""
    if (message.error) {
      outbox.drop(message.done)
      if (place) place.textContent = sentence(message.error)
      else tell(message.error, "error")
    } else if (named(message.done)[0]?.closest("[popover]")?.dataset.closes !== undefined) {
      named(message.done)[0].closest("[popover]").hidePopover()
    }
    outbox.next()
    // The values that answer this message may follow it in the same patch.
    queueMicrotask(showValues)
  }

  function sendSlider(slider) {
    const {name} = slider.dataset
    const value = sliderValue(slider)
    dragged = slider === held
    for (const control of named(name)) showValue(control, value)
    outbox.send({name, value, dragging: dragged}, true)
  }

  function release() {
    const slider = held
    held = null
    if (slider && dragged) sendSlider(slider)
  }

  root.addEventListener("pointerdown", ({target}) => {
    if (target.type === "range") held = target
  })
  root.addEventListener("keydown", ({target, repeat, key}) => {
    if (target.type === "range" && repeat) held = target
    if (key === "Enter" && target.dataset.submits) named(target.dataset.submits)[0].click()
  })
  for (const type of ["pointerup", "pointercancel", "keyup", "focusout"]) {
    root.addEventListener(type, ({target}) => (type !== "focusout" || target === held) && release())
  }
  root.addEventListener("input", ({target}) => {
    if (target.type === "range") sendSlider(target)
    else if (target.type === "text") target.edited = true
  })
  root.addEventListener("change", ({target}) => {
    const {name} = target.dataset
    target.edited = false
    if (target.type === "range") return release()
    if (!name || target.dataset.submits) return
    if (target.type === "file") {
      outbox.upload(name, [...target.files])
      target.value = ""
    } else if (target.type === "checkbox") {
      outbox.send({name, value: target.checked ? "on" : "off"})
    } else {
      outbox.send({name, value: target.value.trim() || (target.dataset.empty ?? "")})
    }
  })
  root.addEventListener("click", ({target}) => {
    const button = target.closest("button")
    if (button?.dataset.copy) copy(named(button.dataset.copy, "copied")[0])
    if (!button?.dataset.name) return
    const [field] = named(button.dataset.name, "submits")
    outbox.send({name: button.dataset.name, value: field?.value ?? button.value})
    if (field) field.edited = false
  })
  root.addEventListener("toggle", () => {
    for (const field of all('[data-copied="link"]')) field.value = location.href
  }, true)

  model.on("parts", showParts)
  model.on("values", showValues)
  model.on("disabled", showDisabled)
  model.on("page", () => showOnPage(model.page))
  model.off("msg:custom", view.onMessage)
  model.on("msg:custom", (view.onMessage = onMessage))

  const children = model.get_child("slotted")
  model.slot_names.forEach((name, index) => named(name, "slot")[0].append(children[index]))
  // A finger that drags over a plot means to scroll the page.
  if (matchMedia("(pointer: coarse)").matches) {
    for (const plot of view.model.data.slotted) {
      for (const tool of plot.toolbar?.tools ?? []) tool.active &&= tool.type !== "BoxZoomTool"
    }
  }
  showParts()
  showValues()
  showDisabled()
  if (model.page.query !== undefined) {
    showOnPage(model.page)
    if (model.page.warning) tell(model.page.warning, "warning")
    view.model.document.on_event("connection_lost", () => (document.documentElement.dataset.lost = ""))
  }
  return root
}
