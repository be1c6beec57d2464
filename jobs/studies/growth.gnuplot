# Plots growth.csv.
set datafile separator ','
set terminal pngcairo size 900,680 font 'sans,11' noenhanced
set output 'growth.png'
set multiplot layout 2,2
set border 3
set tics nomirror
set grid ytics linecolor '#dddddd'
set logscale xy
set xtics (125, 250, 500, 1000, 2000, 4000)
set xlabel 'nodes'
set key top left reverse Left
algorithms = 'exact deterministic emulator'
colors = '#d55e00 #0072b2 #009e73'
pick(family, algorithm, name) = \
    strcol('family') eq family && strcol('algorithm') eq algorithm ? column(name) : NaN
set datafile missing NaN

do for [name in 'edges_scanned seconds'] {
  do for [family in 'dense long'] {
    set title family eq 'dense' ? 'Dense: half of all pairs' : 'Long: a grid 8 nodes wide'
    set xrange [family eq 'dense' ? 110 : 440:family eq 'dense' ? 1150 : 4600]
    set ylabel name eq 'seconds' ? 'seconds' : 'edges scanned'
    set format y name eq 'seconds' ? '%g' : '%.0e'
    plot for [i = 1:3] 'growth.csv' using 'nodes':(pick(family, word(algorithms, i), name)) \
         with linespoints linewidth 2 pointtype 3 + 2 * i linecolor rgb word(colors, i) \
         title word(algorithms, i)
  }
}
