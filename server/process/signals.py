"""Being told to stop."""

import signal
import threading

_STOPS = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")


def stop_signal() -> threading.Event:
    """An event that Ctrl+C, `kill` or a closed terminal sets, so that the process can clear up."""
    stop = threading.Event()

    def note(*_signal: object) -> None:
        # From a thread: the signal may have come while this one held the event's lock.
        threading.Thread(target=stop.set).start()

    if threading.current_thread() is threading.main_thread():
        for number in (getattr(signal, name) for name in _STOPS if hasattr(signal, name)):
            # As under nohup.
            if signal.getsignal(number) != signal.SIG_IGN:
                signal.signal(number, note)
    return stop
