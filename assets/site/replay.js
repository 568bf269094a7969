// Replays one step of a lesson: for each position of its controls, it shows what the live page showed there.
//
// dashboard/site/recording.py makes the recording. A position lists, for each channel (a block's state, a
// figure's scales, or a layer's data), the index of its value. Only the channels that change are drawn again.

import {newFigure, setData, setScales, unzoom} from "./figure.js"
import {notify} from "./messages.js"
import {mount} from "./mount.js"
import {listenToPlot} from "./plots.js"
import {findStop, isInRange, numericStops} from "./stops.js"
import {boxText, snapSlider} from "./values.js"

export class Replay {
  slots = {} // the element for each slot of the worksheet
  #recording
  #controls // by name
  #onMoved
  #handleOthers
  #channels = [] // each is {draw(value), isScale, shown}
  #figures = []
  #chosen // the index of each control's stop

  /** `onMoved(values)` hears where the user leaves the controls. `handleOthers` gets all other messages. */
  constructor(recording, {onMoved, handleOthers}) {
    this.#recording = recording
    this.#controls = new Map(recording.controls.map((control) => [control.name, control]))
    this.#onMoved = onMoved
    this.#handleOthers = handleOthers
    for (const [name, node] of Object.entries(recording.slots)) this.slots[name] = this.#build(node).host
  }

  /** Show the controls at these values, or at their start if the recording lacks them. */
  async open(values = {}) {
    const kept = this.#choose(({name, stops, start}) => (stops.includes(values[name]) ? stops.indexOf(values[name]) : start))
    await this.#show(Array.isArray(this.#position(kept)) ? kept : this.#choose(({start}) => start))
  }

  /** Draw the figures. Call this once the slots are in the document. */
  async embed() {
    for (const figure of this.#figures) await (figure.embedded ??= figure.embed(figure.element))
  }

  async reset() {
    await this.open()
    for (const {plot} of this.#figures) unzoom(plot)
    this.#onMoved({})
  }

  #build(node) {
    const block = mount(node.html, (message) => this.#handle(message, block))
    if (node.fills) block.host.style.height = "100%"
    for (const [name, child] of Object.entries(node.slots)) {
      block.find("slot", name)[0]?.append("figure" in child ? this.#buildFigure(child, block) : this.#build(child).host)
    }
    this.#channels[node.state] = {draw: (state) => this.#drawBlock(block, state)}
    return block
  }

  #buildFigure(node, block) {
    const figure = newFigure(this.#recording.figures[node.figure])
    figure.element = Object.assign(document.createElement("div"), {style: "height: 100%"})
    this.#figures.push(figure)
    listenToPlot(block, figure.plot)
    this.#channels[node.scales] = {isScale: true, draw: (scales) => setScales(figure.plot, scales)}
    for (const [layer, channel] of Object.entries(node.layers)) {
      this.#channels[channel] = {draw: (columns) => setData(figure.plot, layer, columns)}
    }
    return figure.element
  }

  async #handle(message, block) {
    const {name, value, dragging} = message
    if (name === "tap") await this.#tap(...value.split(" ").map(Number))
    else if (this.#controls.has(name)) await this.#move(this.#controls.get(name), value, dragging, block)
    else return this.#handleOthers(message)
    if (dragging) return
    this.#onMoved(Object.fromEntries([...this.#controls].map(([name, {stops}]) => [name, stops[this.#chosen[name]]])))
  }

  async #move(control, value, isDragging, block) {
    const {index, isExact} = findStop(control, value)
    await this.#show({...this.#chosen, [control.name]: index}, isDragging)
    if (isExact) return
    const stop = control.stops[index]
    notify(`${control.label} is set to ${stop}, the nearest value on this page.`, "info")
    // A block leaves a box with the focus as it is, but this text would name a value that is not shown.
    for (const box of block.find("name", control.name)) {
      if (box.type === "text" && box.value.trim() === value) box.value = boxText(stop)
    }
  }

  async #tap(x, y) {
    const chosen = {...this.#chosen}
    for (const [name, value] of Object.entries({station: x, radius: Math.abs(y)})) {
      const control = this.#controls.get(name)
      if (!control) continue
      if (!isInRange(control, value)) return
      chosen[name] = findStop(control, value).index
    }
    await this.#show(chosen)
  }

  #choose(indexOf) {
    return Object.fromEntries([...this.#controls].map(([name, control]) => [name, indexOf(control)]))
  }

  /** The recording at these stops: the indices of the channels' values, or the text of a refusal. */
  #position(chosen) {
    const {controls, positions} = this.#recording
    return positions[controls.reduce((at, {name, stops}) => at * stops.length + chosen[name], 0)]
  }

  /** As on the live page, the scales hold still while a slider is dragged. */
  async #show(chosen, isDragging = false) {
    const position = this.#position(chosen)
    if (typeof position === "string") throw new Error(position)
    const changed = [...this.#channels.entries()].filter(
      ([at, {shown, isScale}]) => shown !== position[at] && !(isScale && isDragging),
    )
    const values = await Promise.all(changed.map(([at]) => this.#recording.value(position[at])))
    changed.forEach(([at, channel], index) => {
      channel.draw(values[index])
      channel.shown = position[at]
    })
    this.#chosen = chosen
  }

  #drawBlock(block, state) {
    block.update(state)
    block.draw() // now, since a part may bring a slider
    for (const slider of block.root.querySelectorAll("input[type=range]")) {
      const control = this.#controls.get(slider.dataset.name)
      if (control) snapSlider(slider, numericStops(control))
    }
    block.drawSoon()
  }
}
