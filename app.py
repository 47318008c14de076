"""EpiDial. Run `python app.py`, or `gunicorn app:server`."""

from components import create_dashboard
from server import create_server

server = create_server()
app = create_dashboard(server)

if __name__ == "__main__":
    from server.cli import main

    main(lambda: server)
