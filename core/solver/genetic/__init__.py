"""The improved genetic algorithm of Wang et al. (2017), and the traditional one."""
