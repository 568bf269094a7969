/**
 * Import a set of ES modules that arrive as text, and return the module called `entry`.
 *
 * Each module gets a blob URL, which takes the place of its name in the others' imports. So the modules need
 * no route on the server, and work under any path prefix and in any Panel app. They cannot import in a circle.
 */
function importModules(sources, entry) {
  const urls = {}
  function urlOf(name) {
    if (!(name in urls)) {
      const linked = sources[name].replace(/(from|import) "\.\/([\w-]+\.js)"/g, (_, word, other) => `${word} "${urlOf(other)}"`)
      urls[name] = URL.createObjectURL(new Blob([`${linked}\n//# sourceURL=${name}`], {type: "text/javascript"}))
    }
    return urls[name]
  }
  return import(urlOf(entry))
}
