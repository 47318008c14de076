"""The app with one more route, which stands for work that the time limit cannot stop."""

import time

from app import server


@server.get("/wait/<float:seconds>")
def wait(seconds):
    print('{"event": "waiting"}', flush=True)
    time.sleep(seconds)
    return "done"
