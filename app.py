"""Builds the dashboard. `python app.py` starts it; gunicorn takes `rainquake.app:server`.

RAINQUAKE_STUDY names the study file to show. Without it, the built-in example is shown.
"""

from rainquake.components.dashboard import create_dashboard
from rainquake.components.hosting.serving import serve

__all__ = ["app", "server"]

app = create_dashboard()
server = app.server

if __name__ == "__main__":
    serve(server)
