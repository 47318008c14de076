"""`make rehearse`: follows the Dockerfile's own steps where there is no Docker engine.

A fresh Debian root with Debian's Python stands for the base image. The result is started by the
file's CMD as the file's USER, read-only but for /tmp, in a network that has only loopback.
It needs root, debootstrap and iproute2. BASE may name a root that was made earlier.
"""

import os
import shlex
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tests.harness import ROOT

from .dockerfile import command, stages, variables

_PACKAGES = "python3,python3-venv,python-is-python3,ca-certificates"
_CERTIFICATES = "/etc/ssl/certs/ca-certificates.crt"
_NEVER_COPIED = shutil.ignore_patterns("__pycache__")
_SOLVE = (
    "import json, urllib.request as u; print(json.load(u.urlopen("
    "'http://127.0.0.1:8050/api/v1/simulate', b'{\"model\": \"sir\"}'))['r0'])"
)


def run(*words, **options):
    return subprocess.run([*map(str, words)], check=True, **options)


class Stage:
    def __init__(self, base, root):
        run("cp", "-a", base, root)
        self.root, self.folder, self.user, self.commands = root, "/", "0:0", {}
        self.environment = {"PATH": "/usr/local/bin:/usr/bin:/bin"}

    def follow(self, verb, rest, earlier):
        if verb == "RUN":
            # What the host needs to reach its package index, Docker's builder would pass on too.
            lent = ["/dev", "/etc/resolv.conf", "/etc/hosts", _CERTIFICATES]
            mounts = [f"touch {self.root}{x} && mount --rbind {x} {self.root}{x}" for x in lent]
            run(*self._inside(["-m"], mounts, ["sh", "-c", rest], PIP_CERT=_CERTIFICATES))
        elif verb == "COPY":
            self._copy(rest.split(), earlier)
        elif verb == "ENV":
            self.environment |= variables(rest, self.environment)
        elif verb == "WORKDIR":
            self.folder = rest
        elif verb == "USER":
            self.user = rest
        elif verb in ("CMD", "HEALTHCHECK"):
            self.commands[verb] = command(rest)
        else:
            assert verb in ("FROM", "EXPOSE"), verb

    def _copy(self, words, earlier):
        source = earlier.root if words[0].startswith("--from") else ROOT
        *names, target = (word.lstrip("/") for word in words if not word.startswith("--"))
        for name in names:
            if (source / name).is_dir():
                ignore = _NEVER_COPIED if source == ROOT else None
                shutil.copytree(source / name, self.root / target, symlinks=True, ignore=ignore)
            else:
                (self.root / target).mkdir(parents=True, exist_ok=True)
                shutil.copy(source / name, self.root / target)

    def _inside(self, namespaces, mounts, words, **more):
        pairs = [f"{name}={value}" for name, value in (self.environment | more).items()]
        enter = ["chroot", f"--userspec={self.user}", "--groups=", str(self.root)]
        line = shlex.join([*enter, "env", "-i", "-C", self.folder, *pairs, *words])
        before = ["unshare", *namespaces] if namespaces else []
        return [*before, "sh", "-ec", "\n".join([*mounts, f"exec {line}"])]

    def serve(self, **settings):
        """Start it, ask it for R0 and stop it. Gives the seconds that it took to be healthy."""
        root = self.root
        mounts = [
            f"mount --bind {root} {root} && mount -o remount,bind,ro {root}",
            f"mount -t tmpfs -o size=128m,mode=1777,noexec tmpfs {root}/tmp",
            f"mount --rbind /dev {root}/dev && mount -t proc proc {root}/proc",
            "ip link set lo up",
        ]
        began = time.monotonic()
        server = subprocess.Popen(
            self._inside(["-m", "-n"], mounts, self.commands["CMD"], **settings)
        )

        def beside(words):
            line = ["nsenter", "-t", str(server.pid), "-m", "-n", *self._inside([], [], words)]
            return subprocess.run(line, capture_output=True, text=True)

        try:
            time.sleep(1)
            while beside(self.commands["HEALTHCHECK"]).returncode:
                assert server.poll() is None, "it stopped"
                assert time.monotonic() - began < 120, "it never became healthy"
                time.sleep(0.5)
            seconds = time.monotonic() - began
            assert Path(f"/proc/{server.pid}").stat().st_uid != 0
            assert "Read-only" in beside(["touch", "/var/tmp/file"]).stderr
            # The textbook SIR's β / γ.
            assert abs(float(beside(["python", "-c", _SOLVE]).stdout) - 3) < 1e-9
        finally:
            server.terminate()
        assert server.wait(20) == 0
        return seconds


def main():
    if os.geteuid() != 0 or not shutil.which("debootstrap"):
        sys.exit("Run this as root, with Debian's debootstrap installed.")
    with tempfile.TemporaryDirectory() as name:
        base = Path(os.environ.get("BASE") or f"{name}/base")
        if not base.exists():
            run("debootstrap", "--variant=minbase", f"--include={_PACKAGES}", "bookworm", base)
        earlier = None
        for index, instructions in enumerate(stages()):
            stage = Stage(base, Path(name, str(index)))
            for verb, rest in instructions:
                print(verb, " ".join(rest.split()), flush=True)
                stage.follow(verb, rest, earlier)
            earlier = stage
        run("du", "-smx", stage.root / "opt", stage.root / "app")
        print(f"Healthy after {stage.serve():.0f} s.", flush=True)
        seconds = stage.serve(NUMBA_CPU_NAME="x86-64")
        print(f"With a kernel that was built for another processor: after {seconds:.0f} s.")


if __name__ == "__main__":
    main()
