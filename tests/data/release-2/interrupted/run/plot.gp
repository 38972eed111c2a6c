# Written by ustm (caa378efe7af5615), which sets this file aside if you edit it.
# To draw it, run `gnuplot plot.gp` in this folder.

# Columns: x, y; for simulated rates also the 95% interval; 0 if counted, 1 if by
# importance sampling, 2 if there were no errors and y is the upper limit; 1 if the
# line passes through the point; and the x at which an upper limit is drawn.
$curve1_bler << END
0 0.2470703 0.2339238 0.2605785 0 1 0
34 0.0001949437 0.0001763746 0.0002149357 0 1 34
END
$curve1_exact_diversity_function << END
0 0.25
34 0.0001989744
END

reset
set encoding utf8
set lmargin at screen 0.10043
set rmargin at screen 0.97650
set bmargin at screen 0.14869
set tmargin at screen 0.97376
set label 1 'SNR (dB)' center at screen 0.53846, screen 0.08017
set label 2 'Block error rate' center rotate by 90 at screen 0.01496, screen 0.56122
set xrange [-0.68:34.68]
set yrange [0.0001:1]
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

set terminal svg background rgb 'white' enhanced size 702,514.5 linewidth 1.3 font 'sans,15'
marker = 0.78
glyph(character) = character
set output 'plot.svg'
set key samplen 2.2
set xtics offset 0, 0.4
plot $curve1_bler using 1:($6 == 1 ? $2 : NaN) with lines lc rgb '#0072B2' lw 1.6 dt solid notitle, \
    $curve1_bler using 1:($5 < 2 ? $2 : NaN):3:4 with yerrorbars lc rgb '#0072B2' pt -1 notitle, \
    $curve1_bler using 1:($5 == 0 ? $2 : NaN) with points lc rgb '#0072B2' lw 1.3 pt 7 ps marker notitle, \
    $curve1_exact_diversity_function with lines lc rgb '#0072B2' lw 0.9 dt (10,7) notitle, \
    keyentry with linespoints lc rgb '#0072B2' lw 1.6 dt solid pt 7 ps marker title 'begun, frame = 1 blocks' at screen 0.24458, screen 0.02770, \
    keyentry with lines lc rgb '#505050' lw 0.9 dt (10,7) title 'exact diversity function' at screen 0.64014, screen 0.02770
unset output

if (strstrt(GPVAL_TERMINALS, 'pngcairo')) {
set terminal pngcairo enhanced size 1404,1029 linewidth 3 font 'sans,10' fontscale 2.25
marker = 2.1
glyph(character) = '?'
set output 'plot.png'
set key samplen 3
set xtics offset 0, 0
replot
unset output
} else { print 'this gnuplot was built without cairo, so it draws only SVG' }
