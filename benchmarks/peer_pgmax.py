"""BP by PGMax, run by kernels.py in PGMax's own environment: `peer_pgmax.py IN.npz OUT.npz`."""

import sys
import time

import jax
import numpy as np
from pgmax import fgraph, fgroup, infer, vgroup

problem = np.load(sys.argv[1])
pairs, bonds, size = problem["pairs"], problem["bonds"], int(problem["size"])

spins = vgroup.NDVarArray(num_states=2, shape=(size,))
graph = fgraph.FactorGraph(variable_groups=spins)
variables = spins[:]
graph.add_factors(
    fgroup.PairwiseFactorGroup(
        variables_for_factors=[[variables[i], variables[j]] for i, j in pairs],
        log_potential_matrix=bonds[:, None, None] * np.array([[1.0, -1.0], [-1.0, 1.0]]),
    )
)
bp = infer.build_inferer(graph.bp_state, backend="bp")
start = bp.init(evidence_updates={spins: np.tile(problem["field"] * np.array([1, -1]), (size, 1))})
sweeps = int(problem["sweeps"])
run = jax.jit(lambda state: bp.run(state, num_iters=sweeps, damping=0, temperature=1))
jax.block_until_ready(run(start))  # compiles

began = time.process_time()
end = jax.block_until_ready(run(start))
seconds = time.process_time() - began

beliefs = np.asarray(bp.get_beliefs(end)[spins])
np.savez(sys.argv[2], seconds=seconds, fields=(beliefs[:, 0] - beliefs[:, 1]) / 2)
