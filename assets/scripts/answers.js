// Checks a student's numeric answers, and writes all their answers to a lesson as plain text.

const NUMBER = /^([-+]?(?:\d+[.,]?\d*|[.,]\d+))(?:(?:e|[x×*·]10\^|[x×*·]10(?=-))([-+]?\d+))?$/i
const MARKS = {right: "right", wrong: "not within the tolerance", unreadable: "not a number"}

/** Read a number as people type it: 0.004, 0,004, 4e-3 or 4 × 10^-3, with or without its unit. Otherwise NaN. */
function typedNumber(text, unit) {
  const bare = (each) => each.normalize("NFKC").replaceAll("−", "-").replace(/\s|_/g, "")
  let typed = bare(text)
  if (unit && typed.toLowerCase().endsWith(bare(unit).toLowerCase())) typed = typed.slice(0, -bare(unit).length)
  const found = NUMBER.exec(typed)
  return found ? Number(`${found[1].replace(",", ".")}e${found[2] ?? 0}`) : NaN
}

/** Whether the number in a box is "right", "wrong" or "unreadable". It is null for an empty box. */
export function judge(box) {
  if (!box.value.trim()) return null
  const {expected, tolerance, unit} = box.dataset
  const number = typedNumber(box.value, unit)
  if (Number.isNaN(number)) return "unreadable"
  // The factor keeps rounding from refusing an answer that lies exactly on the limit.
  return Math.abs(number - expected) <= tolerance * (1 + 1e-9) ? "right" : "wrong"
}

/** The text of an element on one line, with its formulas written as k_w or (a)/(b). */
function plain(element) {
  function written(node) {
    if (!(node instanceof Element)) return node.textContent
    const parts = [...node.childNodes].map(written)
    const [first, second, third] = parts
    const forms = {
      msub: `${first}_${second}`,
      msup: `${first}^${second}`,
      msubsup: `${first}_${second}^${third}`,
      mfrac: `(${first})/(${second})`,
      msqrt: `√(${parts.join("")})`,
      mspace: " ",
      sub: `_${first}`,
      sup: `^${first}`,
      img: `[${node.alt}]`,
    }
    return forms[node.localName] ?? parts.join("")
  }
  return written(element).replace(/\s+/g, " ").trim()
}

function predictionLines(section, {answer, explained}) {
  const choices = section.querySelectorAll(".learn-answer")
  if (!choices.length) return []
  const chosen = choices[answer]
  let words = answer === null ? "(not answered)" : "(skipped)"
  if (chosen) {
    words = `${chosen.firstChild.textContent}. ${plain(chosen.querySelector(".learn-choice"))}`
    if (explained) words += "right" in chosen.dataset ? " (right)" : " (not right)"
  }
  return [`Question: ${plain(section.querySelector("[data-prompt]"))}`, `Prediction: ${words}`, ""]
}

function homeworkLines(field) {
  let words = field.value.trim().replaceAll("\n", "\n  ") || "(not answered)"
  const verdict = field.matches("[data-expected]") && judge(field)
  const isBareNumber = verdict && !Number.isNaN(typedNumber(words, ""))
  if (isBareNumber && field.dataset.unit) words += ` ${field.dataset.unit}`
  if (verdict) words += ` (${MARKS[verdict]})`
  const prompt = plain(field.closest("li").querySelector("[data-prompt]"))
  return [`Homework ${Number(field.dataset.response) + 1}: ${prompt}`, `Answer: ${words}`, ""]
}

export function answersAsText(worksheet, {student, steps}) {
  const title = plain(worksheet.querySelector("h2"))
  const saved = new Date().toLocaleString("sv", {dateStyle: "short", timeStyle: "short"}) // as 2024-05-31 14:05
  const lines = [title, "=".repeat(title.length), `Name: ${student.trim() || "(not given)"}`, `Saved: ${saved}`, ""]
  steps.forEach((work, index) => {
    const section = worksheet.querySelector(`section[data-step="${index}"]`)
    const fields = worksheet.querySelectorAll(`[data-step="${index}"] [data-response]`)
    const answers = [...predictionLines(section, work), ...[...fields].flatMap(homeworkLines)]
    const heading = section.querySelector(".learn-step")
    if (heading && answers.length) lines.push(plain(heading), "-".repeat(plain(heading).length))
    lines.push(...answers)
  })
  return lines.join("\n")
}
