#!/bin/sh
# Checks that two builds of ustm, by different compilers, write the same bytes.
# Usage: sh tests/compilers.sh USTM OTHER_USTM
set -u
[ $# -eq 2 ] || { echo "usage: $0 USTM OTHER_USTM" >&2; exit 2; }
first=$1 second=$2 status=0
work=$(mktemp -d) || exit
trap 'rm -rf "$work"' EXIT

# compare OUTPUT FILE ARGUMENTS...: each build writes OUTPUT, and FILE is compared.
compare() {
    output=$1 file=$2
    shift 2
    rm -rf "$work/1" "$work/2"
    mkdir "$work/1" "$work/2"
    if ! "$first" "$@" --quiet -o "$work/1/$output" || ! "$second" "$@" --quiet -o "$work/2/$output"; then
        echo "failed: ustm $*"
        status=1
    elif ! cmp -s "$work/1/$file" "$work/2/$file"; then
        echo "the builds differ: ustm $*"
        diff "$work/1/$file" "$work/2/$file" | cut -c 1-200 | head -n 6
        status=1
    fi
}

design() {
    compare code.ustm code.ustm design --effort 0.004 --built-in-starts no --transmit-antennas "$@"
}

design 2 --size 12 --criterion product --method auto
design 3 --size 20 --criterion sum+product --structure ABxCD --method auto
design 3 --size 30 --structure cyclic --method auto
design 2 --size 121 --criterion product --structure AkBl --method anneal
design 2 --size 7 --block-length 5 --structure AkB --method anneal
design 3 --size 9 --method anneal
design 2 --size 10 --criterion chernoff --design-snr-db 7 --method genetic
design 2 --size 36 --structure AkBlCm --method grid
design 2 --size 24 --method gradient
design 2 --size 8 --block-length 4 --criterion union --design-snr-db 3:8:11 --method gradient
design 3 --start g21-4 --criterion exact --design-snr-db 13 --method gradient
design 2 --size 12 --block-length 3 --criterion link --design-snr-db 9 --unitary no --fading rician-jakes --doppler 0.1 \
    --k-factor 2 --receive-antennas 3 --receive-correlation 0.5 --subset 8 --labeling optimized
design 2 --size 25 --structure AkBk --subset 16 --labeling optimized
compare code.ustm code.ustm design --effort 0.004 --transmit-antennas 3 --size 50 --criterion product

# Turned copies win the first, and cosets the second.
design 2 --size 241 --criterion product --effort 0.02
design 2 --size 720 --criterion product --effort 0.04

cat >"$work/run.ini" <<'END'
[simulation]
snr_db = 4, 13
receive_antennas = 2
blocks = 20000

[code block]
source = sl2f3

[code jakes]
source = cyclic:16:1,7
modulation = differential
fading = jakes
doppler = 0.01

[code general]
source = systematic:2:8:0,1,3,4,6
fading = rician
k_factor = 2
END
compare run run/results.csv run "$work/run.ini" --no-plot

[ $status -ne 0 ] || echo "$first and $second write the same bytes"
exit $status
