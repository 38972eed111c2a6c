#!/bin/sh
# seed.sh USTM FOLDER: a first corpus, each file marked with the letter of its reader.
set -eu
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
corpus=$2
mkdir -p "$corpus"
add() { { printf %s "$1" && cat; } >"$corpus/seed-$1-$2"; }
# The first line of an array file's seed is what follows its path: NAME@AXES.
add_array() { { echo "${3-}" && cat; } | add "$1" "$2"; }
foreign=tests/data/foreign

for file in scenarios/*.ini scenarios/literature/*.ini tests/data/format-1/scenario.ini; do add i "$(basename "$file")" <"$file"; done
iconv -t UTF-16 scenarios/demo.ini | add i wide
add r results <tests/data/format-1/results.csv
{ echo 'sep=;' && cat $foreign/results-semicolons.csv && echo 'Total;NA;7,5'; } | add r sheet
printf 'code,snr_db,doppler,bler,bler_high\na,0,0.001,0.1,0.2\na,0,0.1,0,0.1\nb,0,,0.2,0.3\n' | add s sweep
printf '# Fig. 3\nSNR (dB);BER\n0;0,1\n2,5;1e-3\n' | add d published
sed '$d' tests/data/format-1/checkpoint.txt | add k checkpoint
add u structured <tests/data/format-1/codes/fresh.ustm
grep '^#' tests/data/format-1/codes/fresh.ustm | add u generators
for name in 3x4.txt a.npy a.ustm; do "$1" convert systematic:1:4:0,1,3 "$work/$name"; done
add_array t lines <"$work/3x4.txt"
add_array t axes @TxL <"$work/3x4.txt"
paste -d " " - - <"$work/3x4.txt" | add_array t columns
echo 1 0 0 0.6 0 1 0 0.8 0 0 1 0 | add_array t real
echo 1 0 0 1 0 0 0 0 0 0 1 0 0 0 0 0 | add_array T few
add_array n general <"$work/a.npy"
add_array n axes @MxTxL <"$work/a.npy"
LC_ALL=C sed "s/c16'/f8' /; s/1), }  /1,2), }/" "$work/a.npy" | add_array n parts
add_array n two-ring <$foreign/two-ring-alamouti.npy
add_array n any ! <$foreign/two-ring-alamouti.npy
add_array t any !@TxL <"$work/3x4.txt"
add_array z stored <$foreign/alamouti.npz
add_array z workspace <$foreign/workspace.npz
add_array z named words@LxTxM <$foreign/workspace.npz
LC_ALL=C sed "s/'<c16'/'|O'  /" "$work/a.npy" | add_array n object
for name in cell struct-and-identity workspace; do tail -c +129 $foreign/$name.mat | add_array M $name; done
# As variables.c spells them: a 2 x 1 matrix, a cell array of two, and a struct array of two.
e1='\0\0\2\1\0\1\1\0' e2='\0\0\2\1\0\1\0\1'
printf '\1\2\1%b%b' "$e1" "$e2" | add_array m cell
printf '\0\3\1%b\1%b\1%b' "$e1" "$e2" "$e1" | add_array m struct a.W
printf '\1\0\1\2\2\2\0\7\1\0\0\1\0\1\1\0\2\1%b%b' "$e1" "$e2" | add_array m several
add u general <"$work/a.ustm"
"$1" convert pilot-qam:2:1:4 "$work/b.ustm"
add u pilots <"$work/b.ustm"
for name in pilot-qam:2:1:4 cyclic:8:1,-3 systematic:2:5:1,2,3 isotropic:6:2 \
    orthogonal:3 dpsk:4 best-sum:2:3:4; do
    printf %s "$name" | add f "$name"
done
printf '7 3\n3 4\n2 2 2 3 1 1 1\n4 4 4\n1 2 0\n1 3 0\n2 3 0\n1 2 3\n1 0 0\n2 0 0\n3 0 0\n1 2 4 5\n1 3 4 6\n2 3 4 7\n' |
    add a hamming
printf 'A title\r\n# sizes\r\n2,4\r\n3,2\r\n3,0\r\n1,1,0,1\r\n4,2,1 %% one\r\n\r\n1\r\n1\r\n0\r\n1\r\n' | add A transposed
printf '2 1\n1 2\n1 1\n2\n1\n1\n1 2\n' | add a repetition
printf %s 'code a.snr_db=0:0.5:2, 7' | add o flag
