"""The radial half of the spectral solver: modes of the Laplacian on a mesh of polynomial elements.

They play the part of the Bessel functions J0(λr) in a Fourier–Bessel series: diffusion acts on each
mode alone. Unlike those, they can be fine at a thin shear layer and coarse in the far field.
"""

from functools import lru_cache

import numpy as np
from numpy.polynomial import chebyshev, legendre
from scipy.linalg import eigh
from scipy.special import roots_jacobi

from wakecore._arrays import Array
from wakecore.solvers.blas import one_blas_thread
from wakecore.solvers.field import piecewise_basis

DEGREE = 10  # of k_w in each element
SOURCE_DEGREE = 16  # of the deficit in each element of the source mesh
_CACHED_ELEMENTS = 24  # larger meshes are rare, and would make the cache's size unpredictable

# Gauss–Lobatto points include the ends, so that no step in the deficit can hide between two elements.
SOURCE_NODES = np.concatenate([[-1], roots_jacobi(SOURCE_DEGREE - 1, 1, 1)[0], [1]])
_SOURCE_WEIGHTS = 2 / (
    SOURCE_DEGREE * (SOURCE_DEGREE + 1) * legendre.Legendre.basis(SOURCE_DEGREE)(SOURCE_NODES) ** 2
)
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(SOURCE_NODES, SOURCE_DEGREE))
_SLOPE = chebyshev.chebval(SOURCE_NODES, chebyshev.chebder(_TO_SERIES))
_LAST_TERMS = SOURCE_DEGREE * _TO_SERIES[-2:]  # estimates the slope that the series leaves out


def _shape_functions() -> Array:
    """Return the Chebyshev coefficients (rows) of the left hat, the bubbles and the right hat (columns)."""
    bubbles = [legendre.Legendre.basis(n).integ(lbnd=-1) for n in range(1, DEGREE)]
    shapes = [legendre.Legendre([0.5, -0.5]), *bubbles, legendre.Legendre([0.5, 0.5])]
    points = chebyshev.chebpts1(DEGREE + 1)
    values = np.array([shape(points) for shape in shapes]).T
    return np.linalg.solve(chebyshev.chebvander(points, DEGREE), values).astype(float)


_SHAPES = _shape_functions()
_NODES, _WEIGHTS = legendre.leggauss(DEGREE + 1)
_SHAPE_VALUES = chebyshev.chebval(_NODES, _SHAPES)
_SHAPE_SLOPES = chebyshev.chebval(_NODES, chebyshev.chebder(_SHAPES))
AT_EXTREMA = chebyshev.chebvander(chebyshev.chebpts2(DEGREE + 1), DEGREE)


class RadialModes:
    """Solutions of −(1/r)(r k′)′ = μ k with k′(0) = 0 and k(R) = 0, orthonormal under ∫ r dr.

    k_w lives on `edges`. Production is integrated on `source_edges`, which include them.
    """

    @one_blas_thread
    def __init__(self, edges: tuple[float, ...], source_edges: tuple[float, ...]) -> None:
        self.edges, self.source_edges = np.array(edges), np.array(source_edges)
        self.eigenvalues, by_element = _eigenpairs(self.edges)
        count = self.eigenvalues.size
        self.rates = np.array([self.eigenvalues, np.ones(count)])  # of decay, per unit of ν_t and of ν_t/Ψ
        self.coefficients = by_element.reshape(count, -1)
        self.samples = (by_element @ AT_EXTREMA.T).reshape(count, -1)

        self.source_widths = np.diff(self.source_edges)
        half_widths = self.source_widths[:, None] / 2
        self._per_area = half_widths**-2
        radii = self.source_edges[:-1, None] + half_widths * (SOURCE_NODES + 1)
        self.source_radii = radii.ravel()
        # The slopes are taken per half-width, so the weights carry the 1/half-width² of their square.
        weights = (radii * _SOURCE_WEIGHTS / half_widths).reshape(-1, 1)
        self._projection = weights * self.at(self.source_radii)

    def at(self, r: Array) -> Array:
        """Evaluate every mode at these radii, shape (len(r), modes)."""
        return piecewise_basis(self.edges, DEGREE + 1, r) @ self.coefficients.T

    def project_shear(self, deficit: Array) -> tuple[Array, Array]:
        """Expand (∂d/∂r)² in modes, from the deficit at `source_radii`, and estimate its error.

        Shapes: (stations, radii) → (stations, modes), (stations, source elements).
        """
        # By element, node and station: every step below then runs along rows, several times faster.
        by_node = deficit.T.reshape(-1, SOURCE_DEGREE + 1, len(deficit))
        # A uniform deficit then has no shear, not even from rounding.
        change = np.subtract(by_node, by_node[:, :1], order="C")
        squared = _SLOPE.T @ change
        squared *= squared
        last_terms = np.abs(_LAST_TERMS @ change)
        slope_error = last_terms[:, 0] + last_terms[:, 1]
        error = slope_error * (2 * np.sqrt(squared.max(axis=1)) + slope_error) * self._per_area
        return squared.reshape(-1, len(deficit)).T @ self._projection, error.T


def radial_modes(edges: Array, source_edges: Array) -> RadialModes:
    """Return the modes of a mesh. They do not depend on the problem, so those of small meshes are cached."""
    build = _cached_modes if source_edges.size <= _CACHED_ELEMENTS + 1 else RadialModes
    return build(tuple(edges.tolist()), tuple(source_edges.tolist()))


_cached_modes = lru_cache(maxsize=96)(RadialModes)


def _eigenpairs(edges: Array) -> tuple[Array, Array]:
    """Return the eigenvalues, and Chebyshev coefficients of shape (modes, elements, DEGREE + 1)."""
    elements = edges.size - 1
    size = elements * DEGREE + 1
    mass, stiffness = np.zeros((size, size)), np.zeros((size, size))
    for index, half in enumerate(np.diff(edges) / 2):
        weights = _WEIGHTS * (edges[index] + half * (_NODES + 1))
        block = slice(index * DEGREE, (index + 1) * DEGREE + 1)
        mass[block, block] += half * (_SHAPE_VALUES * weights) @ _SHAPE_VALUES.T
        stiffness[block, block] += (_SHAPE_SLOPES * weights) @ _SHAPE_SLOPES.T / half
    mass, stiffness = mass[:-1, :-1], stiffness[:-1, :-1]

    # Eigenvalues span up to 15 decades. Inverting about their geometric middle keeps both ends accurate.
    shift = DEGREE**2 / (np.diff(edges).min() * edges[-1])
    inverse, vectors = eigh(mass, stiffness + shift * mass, check_finite=False)
    vectors = np.vstack([vectors / np.sqrt(inverse), np.zeros(size - 1)]).T
    shared = DEGREE * np.arange(elements)[:, None] + np.arange(DEGREE + 1)
    return 1 / inverse - shift, vectors[:, shared] @ _SHAPES.T
