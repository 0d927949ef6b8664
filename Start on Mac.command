#!/bin/sh
# Double-click to start Escapement Goal Review. This finds a Python, and run.py does the rest.
here=$(dirname "$0")
# Where python.org and Homebrew put Python, in case the shell has not been told.
PATH="$PATH:/usr/local/bin:/opt/homebrew/bin"

# The Python of an earlier start comes first, so that a newly installed one causes no new download.
# Plain python3 comes last, because Apple's own offers to install its developer tools.
for python in "$here/.venv/bin/python" python3.15 python3.14 python3.13 python3.12 python3.11 python3; do
    if "$python" "$here/run.py" check-python >/dev/null 2>&1; then
        exec "$python" "$here/run.py" "$@"
    fi
done
# None will do. Any Python can still say why.
if python3 --version >/dev/null 2>&1; then
    exec python3 "$here/run.py" "$@"
fi
echo "Python was not found. Install Python 3.14 from python.org, then double-click this file again." >&2
exit 1
