// What this tab keeps: the browser's half of dashboard/persistence/browser_storage.py.
//
// A visit starts when a link is opened in the tab. Each visit has its own entries, so that Back from a pasted
// link finds the earlier work. An item is stored as "wakecore:NAME@VISIT,VISIT", once for all visits in which it
// is the same. Without "@" it belongs to every visit, as a student's progress does.

const PREFIX = "wakecore:"
const OWN_ITEMS = ["visit", "screen"] // of these scripts, and not of the server

/** Storage may be blocked, so every access is guarded. */
function guarded(access, otherwise) {
  try {
    return access(sessionStorage)
  } catch {
    return otherwise
  }
}

const textOf = (key) => guarded((storage) => storage.getItem(PREFIX + key), null)
const remove = (key) => guarded((storage) => storage.removeItem(PREFIX + key))
const put = (key, text) => guarded((storage) => storage.setItem(PREFIX + key, text) ?? true, false)
const keyOf = (name, visits) => `${name}@${visits.join(",")}`

function items() {
  const keys = guarded(Object.keys, []).filter((key) => key.startsWith(PREFIX))
  return keys.map((prefixed) => {
    const key = prefixed.slice(PREFIX.length)
    const [name, visits] = key.split("@")
    return {key, name, visits: visits?.split(",")}
  })
}

/** Give an item to other visits. Returns whether there was room for its new key. */
function reassign({key, name}, visits) {
  const text = textOf(key)
  remove(key)
  if (visits.length === 0 || put(keyOf(name, visits), text)) return true
  put(key, text)
  return false
}

function release(id, name) {
  for (const item of items()) {
    if (item.visits?.includes(id) && (name === undefined || name === item.name)) {
      reassign(item, item.visits.filter((other) => other !== id))
    }
  }
}

export function readOwn(name) {
  return guarded(() => JSON.parse(textOf(name)), null)
}

export function writeOwn(name, content) {
  if (!isForgotten) put(name, JSON.stringify(content))
}

/** Add values to the state of the current history entry, which survives a reload. */
export function remember(changes) {
  history.replaceState({...history.state, ...changes}, "")
}

const last = readOwn("visit")
const newId = () => Date.now().toString(36) + Math.random().toString(36).slice(2, 5) // they sort by age
const knownVisit = history.state?.visit ?? (last?.query === location.search ? last.id : undefined)
const carried = history.state?.carried

export const visit = String(knownVisit ?? newId())
export const isReturning = Boolean(carried?.case) || items().some(({name, visits}) => name === "case" && visits?.includes(visit))
export let isForgotten = false

const entries = {}
const personal = new Set() // the names of the entries that belong to every visit
const unkept = new Set()
for (const {key, name, visits} of items()) {
  if (OWN_ITEMS.includes(name) || (visits && !visits.includes(isReturning ? visit : last?.id))) continue
  entries[name] = textOf(key)
  if (!visits) personal.add(name)
}
Object.assign(entries, carried)
remember({visit, carried: null})

function store(name, text) {
  // First, so that an outdated entry cannot come back in place of one that did not fit.
  remove(name)
  release(visit, name)
  if (text === null) return true
  if (personal.has(name)) return put(name, text)
  const same = items().find((item) => item.name === name && textOf(item.key) === text)
  return same ? reassign(same, [...same.visits, visit]) : put(keyOf(name, [visit]), text)
}

/** Make room by dropping the oldest other visit. Returns false if there is none. */
function dropOldestVisit() {
  const [oldest] = items().flatMap(({visits}) => visits ?? []).filter((id) => id !== visit).sort()
  if (oldest) release(oldest)
  return Boolean(oldest)
}

/** Store entries, or with null remove them. `warn` is told of what does not fit. */
function storeAll(changes, warn) {
  if (isForgotten) return
  const wasWhole = unkept.size === 0
  for (const [name, text] of Object.entries(changes)) {
    if (text === null) delete entries[name]
    else entries[name] = text
    let isKept
    while (!(isKept = store(name, text)) && dropOldestVisit()) {
      warn("This browser’s storage is full, so Back may not restore the work from before the last link.")
    }
    if (isKept) unkept.delete(name)
    else unkept.add(name)
  }
  if (wasWhole && unkept.size) {
    warn("This browser’s storage is full or blocked, so a reload would lose some of your work. To keep it, use File, Save scenario.")
  }
}

/** Take the server's message of what has changed. */
export function keep({keep: changes, personal: personalNames}, warn) {
  for (const name of Object.keys(changes)) personal.delete(name)
  for (const name of personalNames) personal.add(name)
  storeAll(changes, warn)
}

/** Make this visit the owner of the entries that it took over from the last one, or from the history. */
export function adoptEntries(warn) {
  const adopted = Object.entries(entries).filter(([name]) => !isReturning || carried?.[name])
  storeAll(Object.fromEntries(adopted), warn)
}

/** Put the entries that did not fit in storage into the history entry, so that they survive one reload. */
export function carryUnkept() {
  try {
    remember({carried: Object.fromEntries([...unkept].map((name) => [name, entries[name]]))})
  } catch {
    // The user has been told that it did not fit.
  }
}

/** The stored entries as a file, which is uploaded to the server so that it restores this tab's work. */
export function greeting() {
  return new File([JSON.stringify({returning: isReturning, entries})], "What this tab kept")
}

/** A scenario file made of the entries, for when there is no server. It mirrors dashboard/persistence/file.py. */
export function scenarioFile() {
  const contents = Object.entries(entries).map(([name, text]) => [name, JSON.parse(text).content])
  const {case: {file, ...cases}, ...dashboard} = Object.fromEntries(contents)
  const sets = dashboard["case.points"]
  const points = sets?.[cases.sources[0].points]
  dashboard["case.points"] = sets?.map((set) => (set === points ? null : set))
  const content = {...JSON.parse(file), format_version: 3, points, dashboard: {case: cases, ...dashboard}}
  return JSON.stringify(content, null, 2) + "\n"
}

export function forget() {
  isForgotten = true
  for (const {key} of items()) remove(key)
  // After a reload, unlike a new address, Back stays within this page, which ignores the old entries' cases.
  history.replaceState({forgotten: true}, "", location.pathname)
  location.reload()
}
