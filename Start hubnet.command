#!/bin/sh
# Double-click this on macOS. On Linux, run it. It finds a Python for run.py.
cd "$(dirname "$0")" || exit 1

# Finder's PATH may lack the folders of python.org and Homebrew.
PATH="$PATH:/usr/local/bin:/opt/homebrew/bin"
for python in python3.13 python3.12 python3.11 python3; do
    if "$python" -c "import sys; sys.exit(sys.version_info < (3, 11))" 2>/dev/null; then
        exec "$python" run.py "$@"
    fi
done

echo "hubnet needs Python 3.11 or newer. Install it from https://www.python.org/downloads/ and try again."
echo "O hubnet precisa do Python 3.11 ou mais novo. Instale-o pelo endereço acima e tente de novo."
exit 1
