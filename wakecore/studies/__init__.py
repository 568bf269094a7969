"""Sensitivity studies: parameter sweeps, local derivatives and Sobol indices."""

from wakecore.studies.inputs import Range
from wakecore.studies.local import local_sensitivity
from wakecore.studies.pools import dask_executor
from wakecore.studies.running import StudyCancelled
from wakecore.studies.study import Study
from wakecore.studies.sweeps import sweep
from wakecore.studies.variance import sobol

__all__ = ["Range", "Study", "StudyCancelled", "dask_executor", "local_sensitivity", "sobol", "sweep"]
