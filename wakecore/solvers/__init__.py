"""The solvers. Use `solve_tke`; the others are the paper's own forms of the solution, for comparison."""

from wakecore.solvers.green import solve_gaussian, solve_green
from wakecore.solvers.recipe import solve_recipe
from wakecore.solvers.spectral import solve_tke

__all__ = ["solve_gaussian", "solve_green", "solve_recipe", "solve_tke"]
