"""Section 3.3: the crossovers of the machine segment and of the operation segment."""

from core.solver.compiler.cache import routine, uint32, uint64
from core.solver.graph.random import Rng, uniform, word
from core.solver.graph.shop import Indices


@routine
def cross_machines(
    one: Indices, two: Indices, first: Indices, second: Indices, rate: float, rng: Rng
) -> None:
    """3.3.1: the children are copies of `one` and `two`, each gene swapped with probability `rate`."""
    # One random word is stirred with each position, so that the loop has no chain and can use vector code.
    salt = uint32(word(rng))
    limit = uint32(rate * 2**31)
    for gene in range(len(one)):
        coin = uint32(salt + uint32(gene) * uint32(0x9E3779B9))
        coin = uint32((coin ^ (coin >> uint32(16))) * uint32(0x7FEB352D))
        coin = uint32((coin ^ (coin >> uint32(15))) * uint32(0x846CA68B))
        swap = uint32(coin >> uint32(1)) < limit
        mine = one[gene]
        yours = two[gene]
        first[gene] = yours if swap else mine
        second[gene] = mine if swap else yours


@routine
def choose_jobs(kept: Indices, rate: float, rng: Rng) -> None:
    """Marks each job as kept with probability `rate`."""
    for job in range(len(kept)):
        kept[job] = uniform(rng) < rate


@routine
def cross_jobs(
    one: Indices, two: Indices, first: Indices, second: Indices, kept: Indices, spare: Indices
) -> None:
    """3.3.2: `first` has the `kept` jobs where `one` has them, `second` the others; `two` orders the rest."""
    size = uint64(len(one))
    others = uint64(0)
    chosen = size + uint64(1)
    for job in two:
        spare[others] = spare[chosen] = job
        chosen += kept[job]
        others += kept[job] ^ uint32(1)
    others = uint64(0)
    chosen = size + uint64(1)
    for position in range(len(one)):
        job = one[position]
        stays = kept[one[position]]
        other = spare[others]
        own = spare[chosen]
        mask = uint32(0) - stays  # choosing by bits: a branch here would go wrong half the time
        first[position] = other ^ ((other ^ job) & mask)
        second[position] = job ^ ((job ^ own) & mask)
        chosen += stays
        others += stays ^ uint32(1)
