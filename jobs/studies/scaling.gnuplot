# Plots scaling.csv. scaling.sh sets `study` and `thread_counts`.
set datafile separator ','
set terminal pngcairo size 720,440 font 'sans,11' noenhanced
set border 3
set tics nomirror
set grid ytics linecolor '#dddddd'
stats 'scaling.csv' using 'cores' nooutput
first = STATS_min
with_threads(count, name) = column('threads') == count ? column(name) : NaN
series(count) = sprintf('%s per rank', count eq '1' ? '1 thread' : count . ' threads')

set xlabel 'cores (ranks × threads)'
set logscale x 2
set xrange [first / 1.2:STATS_max * 1.2]

set output 'speedup.png'
set title 'Speed-up: ' . study
set logscale y 2
set key top left reverse Left
plot x / first title 'ideal' dashtype 2 linecolor 'gray40', \
     for [count in thread_counts] 'scaling.csv' using 'cores':(with_threads(count + 0, 'speedup')) \
     with linespoints linewidth 2 pointtype 7 title series(count)

set output 'efficiency.png'
set title 'Efficiency: ' . study
unset logscale y
set yrange [0:1.1<*]
set key bottom left
plot 1 title 'ideal' dashtype 2 linecolor 'gray40', \
     for [count in thread_counts] 'scaling.csv' using 'cores':(with_threads(count + 0, 'efficiency')) \
     with linespoints linewidth 2 pointtype 7 title series(count)

# Times the cores, so that perfect strong scaling gives level bars and short runs stay legible.
set output 'phases.png'
set title 'Time per phase: ' . study
unset logscale x
set autoscale x
set yrange [0:*]
set xlabel 'ranks × threads'
set ylabel 'core-seconds'
set style data histograms
set style histogram rowstacked
set style fill solid 0.9 border linecolor 'white'
set boxwidth 0.7
set key outside right top invert
phases = 'trees search covers split plan load io wait'
colors = '#0072b2 #56b4e9 #009e73 #f0e442 #e69f00 #d55e00 #cc79a7 #bbbbbb'
plot for [i = 1:words(phases)] 'scaling.csv' \
     using (column(word(phases, i)) * column('cores')):xtic(strcol('ranks') . '×' . strcol('threads')) \
     linecolor rgb word(colors, i) title word(phases, i)
