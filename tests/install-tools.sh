#!/bin/sh
# The page is tested in a real browser, behind a real nginx and with a real Redis.
# npm brings the checks of its scripts.
# Install what is missing, and any further tools that are named: `command` or `command=package`.
set -eu
PATH="$PATH:/usr/sbin"
has() { command -v "$1" >/dev/null; }
missing=chromium-headless-shell
has "${CHROMIUM:-chromium-headless-shell}" && missing=
# Any Chromium will do, but Debian's headless shell takes a third less time.
if [ ! -f /etc/debian_version ] || grep -qs Ubuntu /etc/os-release || [ "$(id -u)" != 0 ]; then
    for name in chromium chromium-browser google-chrome; do has "$name" && missing=; done
fi
for tool in nginx redis-server npm "$@"; do has "${tool%=*}" || missing="$missing ${tool#*=}"; done
[ -n "$missing" ] || exit 0
if ! has apt-get; then
    echo "The tests need: $missing. Install that; CHROMIUM may name the path of Chrome." >&2
    exit 1
fi
[ "$(id -u)" = 0 ] && sudo= || sudo=sudo
$sudo apt-get update -qq
$sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing
