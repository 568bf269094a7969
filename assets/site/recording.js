// Loads the recording of one step, and unpacks its values. dashboard/site/packing.py describes the format.

export function fromBase64(text) {
  if (Uint8Array.fromBase64) return Uint8Array.fromBase64(text)
  const characters = atob(text)
  const bytes = new Uint8Array(characters.length)
  for (let index = 0; index < bytes.length; index++) bytes[index] = characters.charCodeAt(index)
  return bytes
}

async function inflate(bytes) {
  const stream = new Response(bytes).body.pipeThrough(new DecompressionStream("deflate"))
  return new Uint8Array(await new Response(stream).arrayBuffer())
}

/** Return the recording's header, with a function `value(index)` that unpacks an entry of its pool. */
export async function loadRecording(file) {
  const script = Object.assign(document.createElement("script"), {src: file})
  await new Promise((resolve) => document.head.append(Object.assign(script, {onload: resolve, onerror: resolve})))
  script.remove()
  if (!script.packed) throw new Error(`The file ${file} could not be loaded. Keep it in one folder with this page.`)
  const {header, pool} = JSON.parse(new TextDecoder().decode(await inflate(fromBase64(script.packed.values))))
  const arrays = fromBase64(script.packed.arrays)

  async function unpack(value) {
    if (value === null || typeof value !== "object") return value
    if (Array.isArray(value)) return Promise.all(value.map(unpack))
    if (value.$number) return Number(value.$number)
    if (value.$array) {
      const [start, length, shape, digits] = value.$array
      return toArray(await inflate(arrays.subarray(start, start + length)), shape, digits)
    }
    const contents = await unpack(Object.values(value))
    return Object.fromEntries(Object.keys(value).map((key, index) => [key, contents[index]]))
  }

  return {...header, value: (index) => unpack(pool[index])}
}

function toArray(bytes, shape, digits) {
  const count = bytes.length / 4
  const bits = new Uint32Array(shape.reduce((size, length) => size * length))
  let slope = 0
  let rounded = 0
  for (let at = 0; at < count; at++) {
    const unsigned = bytes[at] | (bytes[count + at] << 8) | (bytes[2 * count + at] << 16) | (bytes[3 * count + at] << 24)
    slope += (unsigned >>> 1) ^ -(unsigned & 1)
    rounded += slope
    bits[at] = rounded << (23 - digits)
  }
  // Of a map that is symmetric about the wake's axis, only the first half is stored.
  const [rows, width] = shape
  for (let row = count / width; row < rows; row++) {
    bits.copyWithin(row * width, (rows - 1 - row) * width, (rows - row) * width)
  }
  return Bokeh.require("core/util/ndarray").ndarray(bits.buffer, {dtype: "float32", shape})
}
