"""What every model is computed with: places, kernels, blocks, solvers and searches."""
