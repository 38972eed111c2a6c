# Written by ustm (cccab0f2db4ec740), which sets this file aside if you edit it.
# To draw it, run `gnuplot plot.gp` in this folder.

# Columns: x, y; for simulated rates also the 95% interval; 0 if counted, 1 if by
# importance sampling, 2 if there were no errors and y is the upper limit; 1 if the
# line passes through the point; and the x at which an upper limit is drawn.
$curve1_bler << END
4 0.3789062 0.3192399 0.4414116 0 1 4
12 0.05221037 0.04401216 0.0614248 0 1 12
END
$curve1_exact_diversity_function << END
4 0.1230958
12 0.0131424
END
$curve2_bler << END
4 0.1828125 0.1536061 0.2149788 0 1 4
12 0.002848639 0.002387288 0.003372936 0 1 12
END
$curve2_exact_diversity_function << END
4 0.04455409
12 0.000611136
END
$curve3_bler << END
12 0.06141827 0.05148046 0.07261388 0 1 12
END
$curve3_exact_diversity_function << END
12 0.03293102
END
$curve4_bler << END
12 0.06230469 0.05199463 0.07395105 0 1 12
END
$curve4_exact_diversity_function << END
12 0.03723064
END
$curve5_bler << END
12 0.2623906 0.2589853 0.2658175 0 1 12
END
$curve5_exact_diversity_function << END
12 0.1495887
END
$curve6_bler << END
8.59275797 0.1302083 0.1072127 0.1560853 0 1 8.59275797
END
$curve6_exact_diversity_function << END
8.59275797 0.02357887
END
$curve7_bler << END
16 0.3229167 0.2763702 0.3722191 0 1 16
END
$curve7_exact_diversity_function << END
16 0.1175999
END
$curve8_bler << END
0 0.25 0.207461 0.2964406 0 1 0
10 0.05067568 0.04219103 0.06029235 0 1 10
END
$curve8_exact_diversity_function << END
0 0.25
10 0.04545454
20 0.004950495
END
$curve9_bler << END
40 1.279863e-06 1.093297e-06 1.485113e-06 1 1 40
END
$curve9_exact_diversity_function << END
40 3.489459e-07
END
$curve10_bler << END
4 0.184375 0.1550627 0.2166324 0 1 4
END
$curve10_exact_diversity_function << END
4 0.1106745
END
$curve11_bler << END
4 0.30625 0.2561865 0.3599431 0 1 4
END
$curve11_exact_diversity_function << END
4 0.1106745
END

reset
set encoding utf8
set lmargin at screen 0.11154
set rmargin at screen 0.97650
set bmargin at screen 0.29639
set tmargin at screen 0.97831
set label 1 'SNR (dB)' center at screen 0.54402, screen 0.23976
set label 2 'Block error rate' center rotate by 90 at screen 0.01496, screen 0.63735
set xrange [-0.8:40.8]
set yrange [1e-07:1]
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

set terminal svg background rgb 'white' enhanced size 702,622.5 linewidth 1.3 font 'sans,15'
marker = 0.78
glyph(character) = character
set output 'plot.svg'
set key samplen 2.2
set xtics offset 0, 0.4
plot $curve1_bler using 1:($6 == 1 ? $2 : NaN) with lines lc rgb '#0072B2' lw 1.6 dt solid notitle, \
    $curve1_bler using 1:($5 < 2 ? $2 : NaN):3:4 with yerrorbars lc rgb '#0072B2' pt -1 notitle, \
    $curve1_bler using 1:($5 == 0 ? $2 : NaN) with points lc rgb '#0072B2' lw 1.3 pt 7 ps marker notitle, \
    $curve1_exact_diversity_function with lines lc rgb '#0072B2' lw 0.9 dt (10,7) notitle, \
    keyentry with linespoints lc rgb '#0072B2' lw 1.6 dt solid pt 7 ps marker title 'antennas, N = 1' at screen 0.15626, screen 0.19639, \
    $curve2_bler using 1:($6 == 1 ? $2 : NaN) with lines lc rgb '#0072B2' lw 1.6 dt (9,6) notitle, \
    $curve2_bler using 1:($5 < 2 ? $2 : NaN):3:4 with yerrorbars lc rgb '#0072B2' pt -1 notitle, \
    $curve2_bler using 1:($5 == 0 ? $2 : NaN) with points lc rgb '#0072B2' lw 1.3 pt 5 ps marker notitle, \
    $curve2_exact_diversity_function with lines lc rgb '#0072B2' lw 0.9 dt (10,7) notitle, \
    keyentry with linespoints lc rgb '#0072B2' lw 1.6 dt (9,6) pt 5 ps marker title 'antennas, N = 2' at screen 0.15626, screen 0.16747, \
    $curve3_bler using 1:($6 == 1 ? $2 : NaN) with lines lc rgb '#D55E00' lw 1.6 dt solid notitle, \
    $curve3_bler using 1:($5 < 2 ? $2 : NaN):3:4 with yerrorbars lc rgb '#D55E00' pt -1 notitle, \
    $curve3_bler using 1:($5 == 0 ? $2 : NaN) with points lc rgb '#D55E00' lw 1.3 pt 9 ps 1.2*marker notitle, \
    $curve3_exact_diversity_function with points lc rgb '#D55E00' lw 1.3 pt 1 ps 1.2*marker notitle, \
    keyentry with linespoints lc rgb '#D55E00' lw 1.6 dt solid pt 9 ps 1.2*marker title 'doppler, N = 1, Doppler = 0.01' at screen 0.15626, screen 0.13855, \
    $curve4_bler using 1:($6 == 1 ? $2 : NaN) with lines lc rgb '#D55E00' lw 1.6 dt (9,6) notitle, \
    $curve4_bler using 1:($5 < 2 ? $2 : NaN):3:4 with yerrorbars lc rgb '#D55E00' pt -1 notitle, \
    $curve4_bler using 1:($5 == 0 ? $2 : NaN) with points lc rgb '#D55E00' lw 1.3 pt 13 ps 1.2*marker notitle, \
    $curve4_exact_diversity_function with points lc rgb '#D55E00' lw 1.3 pt 1 ps 1.2*marker notitle, \
    keyentry with linespoints lc rgb '#D55E00' lw 1.6 dt (9,6) pt 13 ps 1.2*marker title 'doppler, N = 1, Doppler = 0.05' at screen 0.15626, screen 0.10964, \
    $curve5_bler using 1:($6 == 1 ? $2 : NaN) with lines lc rgb '#D55E00' lw 1.6 dt (2,4) notitle, \
    $curve5_bler using 1:($5 < 2 ? $2 : NaN):3:4 with yerrorbars lc rgb '#D55E00' pt -1 notitle, \
    $curve5_bler using 1:($5 == 0 ? $2 : NaN) with points lc rgb '#D55E00' lw 1.3 pt 15 ps 1.2*marker notitle, \
    $curve5_exact_diversity_function with points lc rgb '#D55E00' lw 1.3 pt 1 ps 1.2*marker notitle, \
    keyentry with linespoints lc rgb '#D55E00' lw 1.6 dt (2,4) pt 15 ps 1.2*marker title 'jakes-long, N = 1, Doppler = 0.12' at screen 0.15626, screen 0.08072, \
    $curve6_bler using 1:($6 == 1 ? $2 : NaN) with lines lc rgb '#009E73' lw 1.6 dt (9,6) notitle, \
    $curve6_bler using 1:($5 < 2 ? $2 : NaN):3:4 with yerrorbars lc rgb '#009E73' pt -1 notitle, \
    $curve6_bler using 1:($5 == 0 ? $2 : NaN) with points lc rgb '#009E73' lw 1.3 pt 7 ps marker notitle, \
    $curve6_exact_diversity_function with points lc rgb '#009E73' lw 1.3 pt 1 ps 1.2*marker notitle, \
    keyentry with linespoints lc rgb '#009E73' lw 1.6 dt (9,6) pt 7 ps marker title 'correlated, N = 2' at screen 0.15626, screen 0.05181, \
    $curve7_bler using 1:($6 == 1 ? $2 : NaN) with lines lc rgb '#CC79A7' lw 1.6 dt solid notitle, \
    $curve7_bler using 1:($5 < 2 ? $2 : NaN):3:4 with yerrorbars lc rgb '#CC79A7' pt -1 notitle, \
    $curve7_bler using 1:($5 == 0 ? $2 : NaN) with points lc rgb '#CC79A7' lw 1.3 pt 5 ps marker notitle, \
    $curve7_exact_diversity_function with points lc rgb '#CC79A7' lw 1.3 pt 1 ps 1.2*marker notitle, \
    keyentry with linespoints lc rgb '#CC79A7' lw 1.6 dt solid pt 5 ps marker title 'pilots, N = 1' at screen 0.15626, screen 0.02289, \
    $curve8_bler using 1:($6 == 1 ? $2 : NaN) with lines lc rgb '#E69F00' lw 1.6 dt (9,6) notitle, \
    $curve8_bler using 1:($5 < 2 ? $2 : NaN):3:4 with yerrorbars lc rgb '#E69F00' pt -1 notitle, \
    $curve8_bler using 1:($5 == 0 ? $2 : NaN) with points lc rgb '#E69F00' lw 1.3 pt 9 ps 1.2*marker notitle, \
    $curve8_exact_diversity_function with lines lc rgb '#E69F00' lw 0.9 dt (10,7) notitle, \
    keyentry with linespoints lc rgb '#E69F00' lw 1.6 dt (9,6) pt 9 ps 1.2*marker title 'skipping, N = 1' at screen 0.66015, screen 0.19639, \
    $curve9_bler using 1:($6 == 1 ? $2 : NaN) with lines lc rgb '#000000' lw 1.6 dt solid notitle, \
    $curve9_bler using 1:($5 < 2 ? $2 : NaN):3:4 with yerrorbars lc rgb '#000000' pt -1 notitle, \
    $curve9_bler using 1:($5 == 1 ? $2 : NaN) with points lc rgb 'white' lw 1.3 pt 13 ps 1.2*marker notitle, \
    $curve9_bler using 1:($5 == 1 ? $2 : NaN) with points lc rgb '#000000' lw 1.3 pt 12 ps 1.2*marker notitle, \
    $curve9_exact_diversity_function with points lc rgb '#000000' lw 1.3 pt 1 ps 1.2*marker notitle, \
    keyentry with linespoints lc rgb '#000000' lw 1.6 dt solid pt 13 ps 1.2*marker title 'importance, N = 1' at screen 0.66015, screen 0.16747, \
    $curve10_bler using 1:($6 == 1 ? $2 : NaN) with lines lc rgb '#56B4E9' lw 1.6 dt solid notitle, \
    $curve10_bler using 1:($5 < 2 ? $2 : NaN):3:4 with yerrorbars lc rgb '#56B4E9' pt -1 notitle, \
    $curve10_bler using 1:($5 == 0 ? $2 : NaN) with points lc rgb '#56B4E9' lw 1.3 pt 15 ps 1.2*marker notitle, \
    $curve10_exact_diversity_function with points lc rgb '#56B4E9' lw 1.3 pt 1 ps 1.2*marker notitle, \
    keyentry with linespoints lc rgb '#56B4E9' lw 1.6 dt solid pt 15 ps 1.2*marker title 'subset, N = 1, subset = 4' at screen 0.66015, screen 0.13855, \
    $curve11_bler using 1:($6 == 1 ? $2 : NaN) with lines lc rgb '#882255' lw 1.6 dt (2,4) notitle, \
    $curve11_bler using 1:($5 < 2 ? $2 : NaN):3:4 with yerrorbars lc rgb '#882255' pt -1 notitle, \
    $curve11_bler using 1:($5 == 0 ? $2 : NaN) with points lc rgb '#882255' lw 1.3 pt 7 ps marker notitle, \
    $curve11_exact_diversity_function with points lc rgb '#882255' lw 1.3 pt 1 ps 1.2*marker notitle, \
    keyentry with linespoints lc rgb '#882255' lw 1.6 dt (2,4) pt 7 ps marker title 'subset, N = 1, subset = 8' at screen 0.66015, screen 0.10964, \
    keyentry with lines lc rgb '#505050' lw 0.9 dt (10,7) title 'exact diversity function' at screen 0.66015, screen 0.08072, \
    keyentry with points lc rgb '#505050' lw 1.3 pt 7 ps marker title 'filled: counted' at screen 0.66015, screen 0.05181, \
    keyentry with points lc rgb '#505050' lw 1.3 pt 6 ps marker title 'open: importance sampling' at screen 0.66015, screen 0.02289
unset output

if (strstrt(GPVAL_TERMINALS, 'pngcairo')) {
set terminal pngcairo enhanced size 1404,1245 linewidth 3 font 'sans,10' fontscale 2.25
marker = 2.1
glyph(character) = '?'
set output 'plot.png'
set key samplen 3
set xtics offset 0, 0
replot
unset output
} else { print 'this gnuplot was built without cairo, so it draws only SVG' }
