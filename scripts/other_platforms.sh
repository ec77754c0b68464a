#!/usr/bin/env bash
# Build the kernels with Clang, and for aarch64, and test them; the latter under qemu.
# Usage: scripts/other_platforms.sh [clang] [aarch64]
# It needs a Debian host, and these packages: clang qemu-user gcc-aarch64-linux-gnu
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export PIP_DISABLE_PIP_VERSION_CHECK=1 JKUNIT_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1
# All that a compiler can change: each kernel against its twin, and the pinned figures.
tests=(-q -p no:cacheprovider tests/cext tests/release)

git clone -q "$root" "$scratch/source"
cd "$scratch/source"
python3 -m venv ../host
host=$scratch/host/bin/python
"$host" -m pip install -q --upgrade setuptools Cython
mapfile -t needs < <("$host" scripts/requirements.py)
needs+=(pytest hypothesis matplotlib arch)

with_clang() {
    "$host" -m pip install -q "${needs[@]}"
    CC=clang LDSHARED="clang -shared" "$host" setup.py -q build_ext --inplace --force
    "$host" -m pytest "${tests[@]}"
}

# Debian's Python for arm64 is unpacked in a folder, so the host stays as it is.
unpack_arm_python() {
    local apt=(
        -qq -o APT::Architecture=arm64 -o APT::Architectures=arm64
        -o APT::Sandbox::User="$(id -un)" -o Dir::State="$scratch/apt"
        -o Dir::State::status="$scratch/apt/status" -o Dir::Cache="$scratch/apt"
    )
    mkdir -p "$scratch"/apt/{lists,archives}/partial "$1"
    touch "$scratch/apt/status"
    apt-get "${apt[@]}" update
    apt-get "${apt[@]}" install -y --download-only --no-install-recommends \
        python3 libpython3-dev libstdc++6
    for package in "$scratch"/apt/archives/*.deb; do dpkg -x "$package" "$1"; done
}

for_aarch64() {
    local arm=$scratch/arm version
    unpack_arm_python "$arm"
    local python=(qemu-aarch64 -L "$arm" "$arm/usr/bin/python3")
    version=$("${python[@]}" -c 'import sys; print(*sys.version_info[:2], sep=".")')
    "$host" -m pip install -q --no-compile --target "$arm/site" --only-binary :all: \
        --python-version "$version" --platform manylinux_2_28_aarch64 \
        --platform manylinux2014_aarch64 "${needs[@]}"
    rm -f jkunit/_cext/*.so
    CC=aarch64-linux-gnu-gcc LDSHARED="aarch64-linux-gnu-gcc -shared" \
        CFLAGS="-I$arm/usr/include/python$version -I$arm/usr/include" \
        SETUPTOOLS_EXT_SUFFIX=.so "$host" setup.py -q build_ext --inplace --force
    PYTHONPATH=$arm/site "${python[@]}" -m pytest "${tests[@]}"
}

[ $# -gt 0 ] || set -- clang aarch64
for platform; do
    printf '\n== %s\n' "$platform"
    case $platform in
        clang) with_clang ;;
        aarch64) for_aarch64 ;;
        *) echo "The platforms are clang and aarch64." >&2; exit 2 ;;
    esac
done
