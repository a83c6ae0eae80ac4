c a solver
o 9
o -3
s OPTIMUM FOUND
v x1 -x2
v -a_rather_long_name x4
c 0.1 s
