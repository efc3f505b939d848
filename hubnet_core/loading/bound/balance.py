"""The LP's rows for counted returns: each terminal sends as many vehicles of a type as it receives."""

import numpy as np
from scipy import sparse

from hubnet_core.loading.problem import LoadProblem
from hubnet_core.network import Floats, Ints


class Balance:
    """A row for each terminal and each type that must come back, and a column for each empty move."""

    def __init__(self, problem: LoadProblem) -> None:
        self._kinds = np.flatnonzero(problem.empty_per_km)
        self._per_km, self._size = problem.empty_per_km[self._kinds], len(problem.network.terminals)
        self._km = problem.empty_km if problem.pays_returns else np.zeros((0, 0))
        starts, ends = np.nonzero(~np.eye(len(self._km), dtype=bool))
        of_kind = sparse.eye_array(len(problem.empty_per_km), format="csr")[self._kinds]
        trips = self._arrivals(problem.graph.lanes["start"], problem.graph.lanes["end"])
        self.rows = self._size * len(self._kinds)
        self.vehicles = sparse.csc_array(sparse.kron(trips, of_kind))
        """The rows' entries for the vehicles, by lane and then type."""
        self.empties = sparse.csc_array(sparse.kron(self._arrivals(starts, ends), of_kind[:, self._kinds]))
        self.empty_costs = np.outer(self._km[starts, ends], self._per_km).ravel()

    def _arrivals(self, starts: Ints, ends: Ints) -> sparse.csr_array:
        """[terminal, move]: 1 where it ends, and -1 where it starts."""
        at = sparse.eye_array(self._size, format="csr")
        return (at[ends] - at[starts]).T

    def surcharges(self, duals: Floats) -> Floats:
        """For each vehicle. Whatever the duals, a plan's surcharges add up to no more than its returns."""
        potentials = -duals.reshape(self._size, len(self._kinds))
        for column, per_km in enumerate(self._per_km):
            potentials[:, column] = (per_km * self._km + potentials[:, column]).min(axis=1)
        return self.vehicles.T @ potentials.ravel()
