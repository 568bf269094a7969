"""What `panel serve dashboard/app.py` runs, once for each browser."""

import panel as pn

from dashboard.server.session import open_guarded_page

open_guarded_page(pn.state.curdoc)
