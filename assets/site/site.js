// Starts a static page: the list of lessons, or one lesson. It does in the browser what the Learn page's
// server does, except that it replays the plots and numbers. The worksheet's own script is the live one.

import {sheet, notify} from "./messages.js"
import {mount} from "./mount.js"
import {isIdle} from "./queue.js"
import {fromBase64, loadRecording} from "./recording.js"
import {Replay} from "./replay.js"
import {keepWork, readWork} from "./storage.js"

const page = JSON.parse(document.getElementById("page").textContent)
const main = document.querySelector("main")

export async function start(assets) {
  sheet.replaceSync(assets.sheet)
  document.fonts.add(new FontFace("wakecore math", fromBase64(assets.font)))
  // A page that Back restores from memory would show, and then keep, answers that are out of date.
  addEventListener("pageshow", ({persisted}) => persisted && location.reload())
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => {
    for (const view of window.Bokeh?.index.all_views() ?? []) if (view.repainted) view.request_repaint()
  })
  await (page.lesson ? showLesson() : showContents())
  main.isIdle = isIdle // for programs that drive the page
}

function followLink({name, value}) {
  if (name !== "lesson" || !Object.hasOwn(page.links, value)) throw new Error("that needs the live dashboard")
  location.href = page.links[value]
}

function showContents() {
  const block = mount(page.html, followLink)
  const done = Object.keys(page.links).filter((lesson) => readWork(lesson).attempt?.done)
  block.update({parts: Object.fromEntries(done.map((lesson) => [`done-${lesson}`, "✓ Done"]))})
  main.replaceChildren(block.host)
}

/** A lecturer may have edited the lesson, and saved the site again, since the answers were given. */
function discardOutdatedAnswers(work) {
  const steps = work.attempt?.steps ?? []
  const fits = (index) => work.outline?.[index] === page.outline[index]
  if (steps.some((step, index) => !fits(index) && (step?.answer != null || step?.responses?.length))) {
    notify("Some of your answers could not be restored, because the lesson has changed.", "warning")
  }
  if (work.attempt) work.attempt.steps = steps.map((step, index) => (fits(index) ? step : null))
  keepWork(page.lesson, {attempt: work.attempt, outline: page.outline})
}

async function showLesson() {
  const work = readWork(page.lesson)
  const keep = (entry) => keepWork(page.lesson, {[entry]: work[entry]})
  discardOutdatedAnswers(work)
  const replays = new Map() // by step. Each is loaded when its step is first shown.
  let shownStep = null

  async function newReplay(step) {
    function onMoved(values) {
      work.controls[step] = values
      keep("controls")
    }
    const replay = new Replay(await loadRecording(page.recordings[step]), {onMoved, handleOthers: handle})
    await replay.open(work.controls[step])
    return replay
  }

  async function showStep() {
    const step = page.recordings[work.attempt?.step] ? work.attempt.step : 0
    if (step === shownStep) return
    for (const slot of block.root.querySelectorAll("[data-slot]")) slot.replaceChildren()
    shownStep = null
    if (!replays.has(step)) replays.set(step, await newReplay(step))
    const replay = replays.get(step)
    for (const [name, host] of Object.entries(replay.slots)) block.find("slot", name)[0]?.append(host)
    shownStep = step
    await replay.embed()
  }

  async function handle(message) {
    if (message.name === "attempt") {
      work.attempt = JSON.parse(message.value)
      keep("attempt")
      await showStep()
    } else if (message.name === "again") {
      await replays.get(shownStep)?.reset()
    } else if (message.name === "restart") {
      work.controls = {}
      keep("controls")
      for (const replay of replays.values()) await replay.reset()
    } else {
      followLink(message)
    }
  }

  let opened // the worksheet answers nothing until its first step is there
  const block = mount(page.html, (message) => opened.then(() => handle(message)))
  block.update({values: {attempt: work.attempt}})
  main.replaceChildren(block.host)
  opened = showStep().catch(({message}) => notify(message, "warning"))
  await opened
}
