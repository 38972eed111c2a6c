#!/bin/sh
# seed.sh USTM FOLDER: a first corpus, each file marked with the letter of its reader.
set -eu
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
corpus=$2
mkdir -p "$corpus"
add() { { printf %s "$1" && cat; } >"$corpus/seed-$1-$2"; }

for file in scenarios/*.ini tests/data/format-1/scenario.ini; do add i "$(basename "$file")" <"$file"; done
iconv -t UTF-16 scenarios/demo.ini | add i wide
add r results <tests/data/format-1/results.csv
sed '$d' tests/data/format-1/checkpoint.txt | add k checkpoint
add u structured <tests/data/format-1/codes/fresh.ustm
grep '^#' tests/data/format-1/codes/fresh.ustm | add u generators
for name in 3x4.txt a.npy a.ustm; do "$1" convert systematic:1:4:0,1,3 "$work/$name"; done
add t lines <"$work/3x4.txt"
add n general <"$work/a.npy"
add u general <"$work/a.ustm"
for name in cyclic:8:1,-3 systematic:2:5:1,2,3 isotropic:6:2 orthogonal:3 dpsk:4 best-sum:2:3:4; do
    printf %s "$name" | add f "$name"
done
printf %s 'code a.snr_db=0:0.5:2, 7' | add o flag
