# Written by ustm (465bf2bb07eb682f), which sets this file aside if you edit it.
# To draw it, run `gnuplot plot.gp` in this folder.

# Columns: x, y; for simulated rates also the 95% interval; 0 if counted, 1 if by
# importance sampling, 2 if there were no errors and y is the upper limit; 1 if the
# line passes through the point; and the x at which an upper limit is drawn.
$curve1_bler << END
31 1.058595e-06 8.756037e-07 1.268544e-06 1 1 31
32 1.047835e-07 8.703198e-08 1.250911e-07 1 1 32
END
$curve1_exact_diversity_function << END
31 0.0001200253
32 4.973539e-05
END
$curve2_bler << END
30 0.0008023545 0.0006662624 0.0009580705 1 1 30
40 5.502202e-05 4.565759e-05 6.574196e-05 1 1 40
END
$curve2_exact_diversity_function << END
30 0.0001139339
40 7.867432e-06
END

reset
set encoding utf8
set lmargin at screen 0.11154
set rmargin at screen 0.97650
set bmargin at screen 0.17746
set tmargin at screen 0.97465
set label 1 'SNR (dB)' center at screen 0.54402, screen 0.11127
set label 2 'Block error rate' center rotate by 90 at screen 0.01496, screen 0.57606
set xrange [29.8:40.2]
set yrange [1e-08:0.01]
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
    $curve1_bler using 1:($5 == 1 ? $2 : NaN) with points lc rgb 'white' lw 1.3 pt 7 ps marker notitle, \
    $curve1_bler using 1:($5 == 1 ? $2 : NaN) with points lc rgb '#0072B2' lw 1.3 pt 6 ps marker notitle, \
    $curve1_exact_diversity_function with lines lc rgb '#0072B2' lw 0.9 dt (10,7) notitle, \
    keyentry with linespoints lc rgb '#0072B2' lw 1.6 dt solid pt 7 ps marker title 'untrusted' at screen 0.31542, screen 0.06056, \
    $curve2_bler using 1:($6 == 1 ? $2 : NaN) with lines lc rgb '#D55E00' lw 1.6 dt solid notitle, \
    $curve2_bler using 1:($5 < 2 ? $2 : NaN):3:4 with yerrorbars lc rgb '#D55E00' pt -1 notitle, \
    $curve2_bler using 1:($5 == 1 ? $2 : NaN) with points lc rgb 'white' lw 1.3 pt 5 ps marker notitle, \
    $curve2_bler using 1:($5 == 1 ? $2 : NaN) with points lc rgb '#D55E00' lw 1.3 pt 4 ps marker notitle, \
    $curve2_exact_diversity_function with lines lc rgb '#D55E00' lw 0.9 dt (10,7) notitle, \
    keyentry with linespoints lc rgb '#D55E00' lw 1.6 dt solid pt 5 ps marker title 'trusted' at screen 0.31542, screen 0.02676, \
    keyentry with lines lc rgb '#505050' lw 0.9 dt (10,7) title 'exact diversity function' at screen 0.53458, screen 0.06056, \
    keyentry with points lc rgb '#505050' lw 1.3 pt 6 ps marker title 'open: importance sampling' at screen 0.53458, screen 0.02676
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
