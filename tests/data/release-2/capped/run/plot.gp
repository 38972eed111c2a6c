# Written by ustm (55456601aebf0ba1), which sets this file aside if you edit it.
# To draw it, run `gnuplot plot.gp` in this folder.

# Columns: x, y; for simulated rates also the 95% interval; 0 if counted, 1 if by
# importance sampling, 2 if there were no errors and y is the upper limit; 1 if the
# line passes through the point; and the x at which an upper limit is drawn.
$curve1_bler << END
8 0.329013 0.2930519 0.3665285 0 1 8
END
$curve1_exact_diversity_function << END
8 0.1334994
END
$curve2_bler << END
8 0.3419741 0.2902331 0.3966584 0 1 8
END
$curve2_exact_diversity_function << END
8 0.1334994
END
$curve3_bler << END
8 0.05383848 0.04070047 0.06966677 0 1 8
END
$curve3_exact_diversity_function << END
8 0.06840344
END

reset
set encoding utf8
set lmargin at screen 0.10043
set rmargin at screen 0.97650
set bmargin at screen 0.17746
set tmargin at screen 0.97465
set label 1 'SNR (dB)' center at screen 0.53846, screen 0.11127
set label 2 'Block error rate' center rotate by 90 at screen 0.01496, screen 0.57606
set xrange [7:9]
set yrange [0.01:1]
set logscale y
set format y '10^{%T}'
set ytics 10
set mytics 10
set grid lt 1 lc rgb '#D8D8D8' lw 0.5
set border lw 0.9
set tics scale 0.7, 0.35
set errorbars 1
set pointintervalbox 0.01
set key Left reverse noenhanced

set terminal svg background rgb 'white' enhanced size 702,532.5 linewidth 1.3 font 'sans,15'
marker = 0.78
glyph(character) = character
set output 'plot.svg'
set key samplen 2.2
set xtics offset 0, 0.4
plot $curve1_bler using 1:($6 == 1 ? $2 : NaN) with lines lc rgb '#0072B2' lw 1.6 dt solid notitle, \
    $curve1_bler using 1:($5 < 2 ? $2 : NaN):3:4 with yerrorbars lc rgb '#0072B2' pt -1 notitle, \
    $curve1_bler using 1:($5 == 0 ? $2 : NaN) with points lc rgb '#0072B2' lw 1.3 pt 7 ps marker notitle, \
    $curve1_exact_diversity_function with points lc rgb '#0072B2' lw 1.3 pt 1 ps 1.2*marker notitle, \
    keyentry with linespoints lc rgb '#0072B2' lw 1.6 dt solid pt 7 ps marker title 'frames, frame = 3 blocks' at screen 0.23167, screen 0.06056, \
    $curve2_bler using 1:($6 == 1 ? $2 : NaN) with lines lc rgb '#0072B2' lw 1.6 dt (9,6) notitle, \
    $curve2_bler using 1:($5 < 2 ? $2 : NaN):3:4 with yerrorbars lc rgb '#0072B2' pt -1 notitle, \
    $curve2_bler using 1:($5 == 0 ? $2 : NaN) with points lc rgb '#0072B2' lw 1.3 pt 5 ps marker notitle, \
    $curve2_exact_diversity_function with points lc rgb '#0072B2' lw 1.3 pt 1 ps 1.2*marker notitle, \
    keyentry with linespoints lc rgb '#0072B2' lw 1.6 dt (9,6) pt 5 ps marker title 'frames, frame = 10 blocks' at screen 0.23167, screen 0.02676, \
    $curve3_bler using 1:($6 == 1 ? $2 : NaN) with lines lc rgb '#D55E00' lw 1.6 dt solid notitle, \
    $curve3_bler using 1:($5 < 2 ? $2 : NaN):3:4 with yerrorbars lc rgb '#D55E00' pt -1 notitle, \
    $curve3_bler using 1:($5 == 0 ? $2 : NaN) with points lc rgb '#D55E00' lw 1.3 pt 9 ps 1.2*marker notitle, \
    $curve3_exact_diversity_function with points lc rgb '#D55E00' lw 1.3 pt 1 ps 1.2*marker notitle, \
    keyentry with linespoints lc rgb '#D55E00' lw 1.6 dt solid pt 9 ps 1.2*marker title 'target' at screen 0.65306, screen 0.06056, \
    keyentry with lines lc rgb '#505050' lw 0.9 dt (10,7) title 'exact diversity function' at screen 0.65306, screen 0.02676
unset output

if (strstrt(GPVAL_TERMINALS, 'pngcairo')) {
set terminal pngcairo enhanced size 1404,1065 linewidth 3 font 'sans,10' fontscale 2.25
marker = 2.1
glyph(character) = '?'
set output 'plot.png'
set key samplen 3
set xtics offset 0, 0
replot
unset output
} else { print 'this gnuplot was built without cairo, so it draws only SVG' }
