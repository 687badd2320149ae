#!/usr/bin/env bash
# Installs the build, moves it, and uses it from there: the command line, and the example built against the package.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cmake --install "$1" --prefix "$work/first" >/dev/null
prefix="$work/moved prefix"
mv "$work/first" "$prefix"
export PATH="$prefix/bin:$PATH"
cd "$work"

cylinder=$prefix/share/savflow/gallery/cylinder.toml
from_cli=$(savflow-cli run "$cylinder" --set time.end=0.02 | grep -o 'kinetic energy [0-9.]*')
cmake -S "$prefix/share/doc/savflow/docs/example" -B example -G Ninja -DCMAKE_PREFIX_PATH="$prefix" >/dev/null
cmake --build example
from_example=$(example/step-case "$cylinder" time.end=0.02 | grep -o 'kinetic energy [0-9.]*')
echo "savflow-cli: $from_cli; the example: $from_example"
[ "$from_cli" = "$from_example" ]

cmake -S "$here/released" -B released -G Ninja -DCMAKE_PREFIX_PATH="$prefix" >/dev/null
cmake --build released
released/released-0.1 "$cylinder"
