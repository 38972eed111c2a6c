# Written by ustm (a4ec2803ed789a3a), which sets this file aside if you edit it.
# To draw it, run `gnuplot plot.gp` in this folder.

reset
set encoding utf8
# Columns: x, y; for error rates also the 95% interval, and 0 if counted, 1 if by
# importance sampling, 2 if there were no errors and y is the upper limit.
$curve1_bler << END
15 0.275 0.2475213 0.3038101 0
END
$curve1_exact_diversity_function << END
15 0.03559042
END
$curve2_bler << END
15 0.12 0.1005009 0.1417669 0
END
$curve2_exact_diversity_function << END
15 0.01821965
END
$curve3_bler << END
15 0.053 0.03994925 0.06875518 0
END
$curve3_exact_diversity_function << END
15 0.01353277
END
$curve4_bler << END
15 0.032 0.02198885 0.0448759 0
END
$curve4_exact_diversity_function << END
15 0.00428765
END

set title '' noenhanced
set xlabel 'SNR (dB)'
set ylabel 'Block error rate'
set xrange [14:16]
set yrange [0.001:1]
set logscale y
set format y '10^{%T}'
set ytics 10
set mytics 10
set grid lt 1 lc rgb '#E0E0E0' lw 0.5
set border lw 0.9
set tics scale 0.7, 0.35
set errorbars 1
set rmargin 3
set key at screen 0.53, screen 0.012 center bottom vertical maxrows 3 Left reverse samplen 3 spacing 1.15 noenhanced
set bmargin 7.7

set terminal pngcairo enhanced size 1404,1056 font 'sans,22.5' linewidth 3 
set output 'plot.png'
marker = 2.1
plot $curve1_bler using 1:($5 < 2 ? $2 : NaN) with lines lc rgb '#0072B2' lw 1.6 dt solid notitle, \
    $curve1_bler using 1:($5 < 2 ? $2 : NaN):3:4 with yerrorbars lc rgb '#0072B2' pt -1 notitle, \
    $curve1_bler using 1:($5 == 0 ? $2 : NaN) with points lc rgb '#0072B2' pt 7 ps marker lw 1.3 notitle, \
    $curve1_exact_diversity_function with points lc rgb '#0072B2' pt 1 ps marker notitle, \
    keyentry with linespoints lc rgb '#0072B2' lw 1.6 pt 7 ps marker title 'plain', \
    $curve2_bler using 1:($5 < 2 ? $2 : NaN) with lines lc rgb '#D55E00' lw 1.6 dt solid notitle, \
    $curve2_bler using 1:($5 < 2 ? $2 : NaN):3:4 with yerrorbars lc rgb '#D55E00' pt -1 notitle, \
    $curve2_bler using 1:($5 == 0 ? $2 : NaN) with points lc rgb '#D55E00' pt 5 ps marker lw 1.3 notitle, \
    $curve2_exact_diversity_function with points lc rgb '#D55E00' pt 1 ps marker notitle, \
    keyentry with linespoints lc rgb '#D55E00' lw 1.6 pt 5 ps marker title 'gray', \
    $curve3_bler using 1:($5 < 2 ? $2 : NaN) with lines lc rgb '#009E73' lw 1.6 dt solid notitle, \
    $curve3_bler using 1:($5 < 2 ? $2 : NaN):3:4 with yerrorbars lc rgb '#009E73' pt -1 notitle, \
    $curve3_bler using 1:($5 == 0 ? $2 : NaN) with points lc rgb '#009E73' pt 9 ps marker lw 1.3 notitle, \
    $curve3_exact_diversity_function with points lc rgb '#009E73' pt 1 ps marker notitle, \
    keyentry with linespoints lc rgb '#009E73' lw 1.6 pt 9 ps marker title 'thinned', \
    $curve4_bler using 1:($5 < 2 ? $2 : NaN) with lines lc rgb '#CC79A7' lw 1.6 dt solid notitle, \
    $curve4_bler using 1:($5 < 2 ? $2 : NaN):3:4 with yerrorbars lc rgb '#CC79A7' pt -1 notitle, \
    $curve4_bler using 1:($5 == 0 ? $2 : NaN) with points lc rgb '#CC79A7' pt 13 ps marker lw 1.3 notitle, \
    $curve4_exact_diversity_function with points lc rgb '#CC79A7' pt 1 ps marker notitle, \
    keyentry with linespoints lc rgb '#CC79A7' lw 1.6 pt 13 ps marker title 'unchanged', \
    keyentry with lines lc rgb '#505050' lw 1.3 dt (10,7) title 'exact diversity function'

set terminal svg background rgb 'white' enhanced size 702,528 font 'sans,15' linewidth 1.3 
set output 'plot.svg'
marker = 0.78
replot
unset output
