"""The improved genetic algorithm of Wang et al. (2017), and the traditional one.

`islands` runs either algorithm: it takes its rates from `staged_rates`, advances each `Population`, and
reports to the monitor. A population's arrays go to the kernel in `generation`, which applies `selection`,
`crossover` and `mutation`, then decodes the children with `encoding` and scores them with `fitness`.
"""
