"""What `panel serve dashboard/app.py` runs, once for each browser."""

from dashboard.shell import serve_page

serve_page()
