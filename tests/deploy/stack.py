"""deploy/compose.yaml's set-up on loopback: the real nginx, with our file, before replicas."""

import re
import shutil
import tempfile
from contextlib import ExitStack
from pathlib import Path

import yaml
from dnslib import QTYPE, RR, A
from dnslib.server import BaseResolver, DNSLogger, DNSServer

from tests.harness import GUNICORN, ROOT, Server, free_port, with_open_files

COMPOSE = ROOT / "deploy/compose.yaml"
# Like containers, the replicas share a port and differ in address.
ADDRESSES = ("127.0.0.2", "127.0.0.3")


def compose_defaults():
    """The Compose file as it stands when no variable is set."""
    return yaml.safe_load(re.sub(r"\$\{\w+:-([^}]*)\}", r"\1", COMPOSE.read_text()))


class _Names(BaseResolver):
    """Stands for Docker's name server. Unlike that, it goes on listing a replica that stopped."""

    def resolve(self, request, _handler):
        reply = request.reply()
        for address in ADDRESSES:
            reply.add_answer(RR(request.q.qname, QTYPE.A, rdata=A(address), ttl=600))
        return reply


class Proxy(ExitStack):
    """nginx before whatever listens on `replica_port` at ADDRESSES, with Docker's open files."""

    def __init__(self, replica_port, **variables):
        super().__init__()
        self.folder = Path(self.enter_context(tempfile.TemporaryDirectory()))
        # Started by root, nginx works as nobody.
        self.folder.chmod(0o755)
        self.log = self.folder / "nginx.log"
        names = DNSServer(_Names(), "127.0.0.1", 0, logger=DNSLogger("-request,-reply"))
        names.start_thread()
        self.callback(names.server.server_close)
        self.callback(names.stop)
        service = compose_defaults()["services"]["nginx"]
        command = [word.replace("/tmp", str(self.folder)) for word in service["command"]]
        nginx = shutil.which("nginx") or "/usr/sbin/nginx"
        self._nginx = Server(
            with_open_files(1024, [nginx, "-e", "stderr", *command[1:]]), log=self.log
        )
        self.url = self._nginx.url
        values = service["environment"] | {
            "PROXY_LISTEN": self.url.removeprefix("http://"),
            "PROXY_REPLICAS": f"app:{replica_port}",
            "PROXY_RESOLVER": f"127.0.0.1:{names.server.server_address[1]}",
            **variables,
        }
        template = (COMPOSE.parent / "nginx.conf").read_text()
        filled = re.sub(r"\$\{(PROXY_\w+)\}", lambda name: str(values[name[1]]), template)
        (self.folder / "nginx.conf").write_text(filled)

    def __enter__(self):
        try:
            self.enter_context(self._nginx)
        except BaseException:
            self.close()
            raise
        return self


class Stack(ExitStack):
    def __init__(self, **settings):
        super().__init__()
        self.port = free_port()
        self._settings = {"EPIDIAL_WORKERS": "1"} | settings

    def __enter__(self):
        with ExitStack() as started:
            self.proxy = Proxy(self.port)
            self.logs = [self.proxy.folder / f"{address}.log" for address in ADDRESSES]
            self.replicas = [
                Server(
                    GUNICORN,
                    environment=self._settings | {"EPIDIAL_HOST": address},
                    at=(address, self.port),
                    log=log,
                )
                for address, log in zip(ADDRESSES, self.logs, strict=True)
            ]
            started.push(self.proxy)
            for replica in self.replicas:
                started.callback(replica.launch().stop)
            for replica in self.replicas:
                replica.wait()
            self.url = self.proxy.__enter__().url + self._settings.get("EPIDIAL_PREFIX", "")
            self.push(started.pop_all())
        return self
