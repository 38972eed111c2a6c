#!/bin/sh
# Installs the Debian packages that the given make goals need. Elsewhere it lists them.
set -eu
packages='build-essential libgsl-dev libfftw3-dev libiniparser-dev liblbfgs-dev libmatio-dev libhdf5-dev libzip-dev zlib1g-dev pkg-config fonts-dejavu-core fonts-liberation'
command -v gnuplot >/dev/null || packages="$packages gnuplot-nox"
mpi='libopenmpi-dev openmpi-bin'
# An MPI that is already there, such as MPICH or a cluster's own, should stay the default.
! "${MPICC:-mpicc}" -E -include mpi.h -x c /dev/null >/dev/null 2>&1 || mpi=
clang='clang lld libclang-rt-dev libomp-dev'
python='python3-numpy python3-pip python3-setuptools python3-venv python3-wheel'
for goal; do
    case $goal in
    test | test-programs) packages="$packages dpkg-dev lintian libcmocka-dev libxml2-utils locales texlive-latex-base $mpi $python python3-pandas python3-scipy python3-ipykernel python3-nbclient" ;;
    test-sanitized) packages="$packages libcmocka-dev locales $mpi $clang" ;;
    python) packages="$packages $python" ;;
    mpi) packages="$packages $mpi" ;;
    lint | format) packages="$packages clang-format clang-tidy libcmocka-dev $clang $mpi flake8 mypy python3-numpy" ;;
    other-builds) packages="$packages $clang libc6-dev-arm64-cross" ;;
    fuzz) packages="$packages $clang" ;;
    soak) packages="$packages python3-numpy python3-scipy" ;;
    bench) packages="$packages time python3-numpy libopenblas0-pthread libitpp-dev" ;;
    deb) packages="$packages dpkg-dev" ;;
    esac
done

if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
    echo "This system has no apt. Install the equivalents of these Debian packages:"
    # shellcheck disable=SC2086
    printf '  %s\n' $packages
    exit 0
fi

missing=
for package in $packages; do
    dpkg-query -W -f '${Status}\n' "$package" 2>/dev/null | grep -q 'ok installed' || missing="$missing $package"
done
[ -n "$missing" ] || exit 0
sudo=$([ "$(id -u)" = 0 ] || echo sudo)
if [ -n "$sudo" ] && ! command -v sudo >/dev/null; then
    echo "Packages are missing, and there is no sudo. As root, run: apt-get install$missing" >&2
    exit 1
fi
echo "Installing$missing"
$sudo apt-get update -qq
# shellcheck disable=SC2086
$sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing
