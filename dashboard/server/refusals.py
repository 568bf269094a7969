"""The error pages for a full server and for an unknown host name."""

import random
from typing import NamedTuple

from markupsafe import Markup

from dashboard.server.limits import PAGES

_HTML = Markup("""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
{retry}
<link rel="icon" href="data:,">
<title>wakecore: {title}</title>
</head>
<body style="font: 18px/1.5 system-ui, sans-serif; max-width: 34em; margin: 15vh auto 0; padding: 0 1em">
<main style="overflow-wrap: anywhere"><h1>{title}</h1>{text}</main>
</body>
</html>
""")
_RETRY = Markup("""<script>
setInterval(() => fetch(location.href).then((answer) => answer.ok && location.reload(), () => null), {})
</script>""")


class Refusal(NamedTuple):
    status: int
    title: str
    text: Markup
    retry_seconds: int = 0

    def html(self) -> str:
        retry = _RETRY.format(1000 * self.retry_seconds) if self.retry_seconds else ""
        return _HTML.format(title=self.title, text=self.text, retry=retry)


def server_full() -> Refusal:
    text = Markup(
        "<p>Sorry: it has as many pages open as it allows ({}), so that those stay quick.</p>"
        "<p>Leave this tab open. It tries again by itself, and opens your link as soon as there is room. "
        "If you have wakecore open in another tab, closing that one makes room.</p>"
    ).format(PAGES.at_once)
    # At different times, so that those who wait do not all come back together.
    return Refusal(503, "This server is full", text, random.randint(8, 15))


def unknown_host(host: str) -> Refusal:
    text = Markup(
        "<p>You asked for <code>{}</code>. Please use the address that the server printed at its start.</p>"
        "<p>If you run the server and this name is yours, allow it with <code>--allow-host</code>, "
        "or with the variable <code>BOKEH_ALLOW_WS_ORIGIN</code>.</p>"
    ).format(host[:100])
    return Refusal(403, "This server does not answer under that name", text)
