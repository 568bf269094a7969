// A lesson's steps, prediction and homework, on live and static pages alike. dashboard/pages/learn/worksheet.py
// writes the HTML, and says what its attributes mean.
//
// All that a student has answered is one object, {step, student, steps: [{answer, explained, responses}]}. It arrives
// as the block's value "attempt", and is posted under that name after each change. An answer of -1 means skipped.

import {answersAsText, judge} from "./answers.js"
import {offerHandout, printHandout} from "./handout.js"
import {notifyDisconnected, save} from "./messages.js"
import {enqueue, isConnected, isPending, newestRequest, withdraw} from "./queue.js"
import {scrollToTop} from "./scrolling.js"
import {discardRefused} from "./typing.js"

const VERDICTS = {right: "✓ Right.", wrong: "✗ Not within the tolerance.", unreadable: "That is not a number"}

export class Worksheet {
  #block
  #root
  #attempt
  #received = undefined // the attempt that the block was last given
  #erased = null // the attempt before "Start again", until the next answer
  #unchecked = new Set() // the boxes that were typed in since they were last checked

  constructor(block, root) {
    this.#block = block
    this.#root = root
    this.#attempt = this.#blankAttempt("")
    root.addEventListener("click", ({target}) => {
      const button = target.closest("[data-do]")
      if (button) this.#press(button)
    })
    root.addEventListener("input", ({target}) => this.#type(target))
    root.addEventListener("keydown", ({target, key}) => {
      if (key === "Enter" && target.matches("[data-expected]")) this.#check(target)
    })
    offerHandout(root)
    this.#show()
  }

  /** Take the block's attempt if it is a new one, and not the echo of an earlier change. */
  draw() {
    const given = this.#block.values.attempt
    if (!given || JSON.stringify(given) === this.#received || isPending(this.#block, "attempt")) return
    this.#received = JSON.stringify(given)
    const {steps} = this.#blankAttempt()
    this.#attempt = {
      step: given.step in steps ? given.step : 0,
      student: given.student ?? "",
      steps: steps.map((blank, index) => ({...blank, ...structuredClone(given.steps[index])})),
    }
    this.#show()
  }

  #all(selector, parent = this.#root) {
    return [...parent.querySelectorAll(selector)]
  }

  /** The upper part of each step, which holds its question and says what else the step has. */
  get #sections() {
    return this.#all(".learn-spread > article > section")
  }

  get #work() {
    return this.#attempt.steps[this.#attempt.step]
  }

  #blankAttempt(student) {
    return {step: 0, student, steps: this.#sections.map(() => ({answer: null, explained: false, responses: []}))}
  }

  #press(button) {
    const action = button.dataset.do
    if (action === "save") return save(`${this.#root.dataset.worksheet}-answers.txt`, answersAsText(this.#root, this.#attempt))
    if (action === "print") return printHandout(button.value === "key")
    if (action === "check") return this.#check(button.closest("li").querySelector("input"))
    if (!isConnected()) return notifyDisconnected()
    const before = this.#attempt
    if (action === "predict") {
      if (this.#work.answer !== null) return
      this.#work.answer = Number(button.value)
    } else if (action === "explain") {
      this.#work.explained = true
    } else if (action === "step") {
      this.#attempt.step = Number(button.value)
    } else if (action === "restart") {
      this.#attempt = this.#blankAttempt(before.student)
    } else if (action === "undo") {
      this.#attempt = this.#erased
    }
    this.#erased = action === "restart" ? (this.#erased ?? before) : null
    this.#changed()
    if (action === "restart") {
      const message = () => ({name: "restart", value: ""})
      enqueue({block: this.#block, name: "restart", message, answered: discardRefused})
    }
    this.#leadTo({predict: "tasks", explain: "explanation"}[action] ?? "step")
  }

  #type(field) {
    if (field.matches("[data-student]")) {
      this.#attempt.student = field.value
    } else if (field.matches("[data-response]")) {
      const {responses} = this.#work
      while (responses.length < field.dataset.response) responses.push("")
      responses[field.dataset.response] = field.value
      this.#unchecked.add(field)
      this.#erased = null
    } else {
      return
    }
    if (!isConnected()) notifyDisconnected()
    this.#changed()
  }

  #check(box) {
    this.#unchecked.delete(box)
    this.#show()
    if (!box.value.trim()) box.focus()
  }

  #changed() {
    this.#show()
    const explained = this.#sections.flatMap(({dataset}, index) =>
      "explanation" in dataset ? [this.#attempt.steps[index].explained] : [],
    )
    const value = JSON.stringify({...this.#attempt, done: explained.length > 0 && explained.every(Boolean)})
    // Of the changes that are made while the server is busy, only the newest matters.
    if (newestRequest()?.control === this.#root) withdraw(newestRequest())
    enqueue({block: this.#block, name: "attempt", control: this.#root, message: () => ({name: "attempt", value})})
  }

  #leadTo(place) {
    const heading = this.#all(`[data-place="${place}"]`).find((each) => !each.closest("[hidden]"))
    const title = this.#root.querySelector("h2")
    ;(heading ?? title).focus({preventScroll: true})
    if (place === "step") title.scrollIntoView({block: "center"})
    else if (heading) scrollToTop(heading)
  }

  #show() {
    const {step, student, steps} = this.#attempt
    const section = this.#sections[step]
    const {plotted, docked, explanation} = section.dataset
    const predicted = this.#work.answer !== null || !section.querySelector(".learn-answer")
    const stages = {
      predicted,
      unpredicted: !predicted,
      explained: this.#work.explained,
      explainable: explanation !== undefined && !this.#work.explained,
      plotted: plotted !== undefined,
      docked: docked !== undefined,
    }
    for (const element of this.#all("[data-step], [data-when]")) {
      const {step: own = step, when = ""} = element.dataset
      element.hidden = Number(own) !== step || when.split(" ").some((stage) => stage && !stages[stage])
    }
    this.#root.classList.toggle("unpredicted", !predicted)
    this.#root.classList.toggle("text-alone", !stages.plotted)
    for (const button of this.#all('nav [data-do="step"]')) button.ariaPressed = Number(button.value) === step
    this.#root.querySelector('[data-do="undo"]').hidden = !this.#erased
    setText(this.#root.querySelector("[data-student]"), student)
    this.#showPrediction(this.#all(".learn-answer", section))
    for (const field of this.#all("[data-response]")) {
      setText(field, steps[field.closest("[data-step]").dataset.step].responses[field.dataset.response] ?? "")
      if (field.matches("[data-expected]")) this.#showVerdict(field)
    }
  }

  #showPrediction(choices) {
    const {answer, explained} = this.#work
    choices.forEach((choice, index) => {
      const [isChosen, isRight] = [index === answer, "right" in choice.dataset]
      choice.ariaPressed = isChosen
      choice.ariaDisabled = answer === null ? null : true
      choice.classList.toggle("right", explained && isRight)
      choice.classList.toggle("wrong", explained && isChosen && !isRight)
      const remark = choice.querySelector("small")
      remark.hidden = !(explained && (isChosen || isRight))
      remark.firstChild.textContent = (isRight ? "✓ Right" : "✗ Not so") + (isChosen ? ": your prediction." : ".")
    })

    // The line beside the controls, which stays in view.
    const line = this.#root.querySelector(".learn-verdict")
    line.replaceChildren()
    if (!explained || !choices.length) return
    const chosen = choices[answer]
    const right = [chosen, ...choices].find((choice) => choice && "right" in choice.dataset)
    const letter = (choice) => choice.firstChild.textContent
    let [words, kind] = ["The answer is", ""]
    if (chosen === right) [words, kind] = ["✓ Yes,", "right"]
    else if (chosen) [words, kind] = [`✗ Not ${letter(chosen)}, but`, "wrong"]
    const text = right.querySelector(".learn-choice").cloneNode(true)
    for (const picture of this.#all("img", text)) picture.remove()
    line.append(Object.assign(document.createElement("strong"), {className: kind, textContent: `${words} ${letter(right)}: `}), text)
  }

  #showVerdict(box) {
    const status = box.closest("li").querySelector('[role="status"]')
    const verdict = this.#unchecked.has(box) ? null : judge(box)
    const unit = box.dataset.unit ? ` in ${box.dataset.unit}.` : "."
    const words = verdict === "unreadable" ? VERDICTS[verdict] + unit : (VERDICTS[verdict] ?? "")
    if (status.firstChild.textContent !== words) status.firstChild.textContent = words
    status.firstChild.className = verdict === "right" ? "right" : "wrong"
    status.lastChild.hidden = verdict !== "right"
  }
}

function setText(field, text) {
  if (field.value !== text) field.value = text
}
