"""A coplanar line from its cross-section, by numerical methods that share no formula with the product."""

import itertools

import numpy as np
from cross_section import _graded, _mean_log
from scipy import sparse
from scipy.constants import c, epsilon_0, mu_0
from scipy.optimize import brentq
from scipy.sparse.linalg import spsolve
from scipy.special import jv


def _grid(marks, finest, growth):
    """Points through the marks, crowding towards each of them."""
    points = list(marks)
    for low, high in itertools.pairwise(marks):
        half = np.geomspace(finest, (high - low) / 2 + finest, int(np.log((high - low) / finest) / growth) + 2) - finest
        points += [*(low + half[1:]), *(high - half[1:-1])]
    return np.unique(points)


def capacitance(line, permittivity, growth=0.35):
    """Per metre, by finite differences over half of the cross-section."""
    edge, far = line.width / 2, 30 * (line.width + line.gap + line.height)
    finest = min(line.gap, line.width, line.height) / 500
    x = _grid([0, edge, edge + line.gap, far], finest, growth)
    y = _grid(sorted({*[-far] * (not line.backed), -line.height, 0, line.thickness, far}), finest, growth)
    middles = (y[1:] + y[:-1]) / 2
    medium = np.where((middles < 0) & (middles > -line.height), permittivity, 1.0)

    def stiffness_and_mass(points, weights):
        step = sparse.diags([-1.0, 1.0], [0, 1], (len(points) - 1, len(points)))
        cells = np.diff(points)
        return step.T @ sparse.diags(weights / cells) @ step, sparse.diags(abs(step).T @ (weights * cells) / 2)

    (along_x, mass_x), (along_y, mass_y) = stiffness_and_mass(x, 1.0), stiffness_and_mass(y, medium)
    energy = (sparse.kron(along_x, mass_y) + sparse.kron(mass_x, along_y)).tocsr()
    xs, ys = (each.ravel() for each in np.meshgrid(x, y, indexing="ij"))
    in_metal = (ys >= 0) & (ys <= line.thickness)
    volts = 1.0 * (in_metal & (xs <= edge))
    free = ~((volts > 0) | (in_metal & (xs >= edge + line.gap)) | (ys == y[0]))
    volts[free] = spsolve(energy[free][:, free].tocsc(), -(energy @ volts)[free])
    return 2 * epsilon_0 * volts @ energy @ volts


def effective_and_impedance(line, permittivity):
    filled, empty = capacitance(line, permittivity), capacitance(line, 1.0)
    return filled / empty, 1 / (c * np.sqrt(filled * empty))


def series_impedance(line, surface, frequency_hz, count=30):
    """Per metre, less that of perfect conductors, by boundary elements. With no thickness they are sheets."""
    edge, far = line.width / 2, 12 * (line.width + line.gap + line.height)

    def outline(left, right):
        if not line.thickness:
            return _graded(left, right, 3 * count) + 0j
        corners = np.array([left, right, right + 1j * line.thickness, left + 1j * line.thickness, left])
        return np.r_[np.concatenate([_graded(*ends, count)[:-1] for ends in itertools.pairwise(corners)]), left]

    # The right half; the left is its mirror image.
    strip = outline(-edge, edge)
    parts = [strip[strip.real > -1e-12], outline(edge + line.gap, far)]
    parts += [far * np.linspace(0, 1, 2 * count) ** 3 - 1j * line.height] * line.backed
    starts, ends = (np.concatenate([part[cut] for part in parts]) for cut in (slice(-1), slice(1, None)))
    on_strip = np.arange(len(starts)) < len(parts[0]) - 1
    middles, sizes = (starts + ends) / 2, np.abs(ends - starts)
    outside = ~(on_strip & (middles.real < 1e-9))
    starts, ends, middles, sizes, on_strip = (each[outside] for each in (starts, ends, middles, sizes, on_strip))
    logs = _mean_log(middles, starts, ends) + _mean_log(-middles.conj(), starts, ends)
    members = np.column_stack([on_strip, ~on_strip]).astype(float)

    def loop(surface):
        impedances = -1j * frequency_hz * mu_0 * logs + np.diag(surface / sizes)
        return np.array([1, -1]) @ np.linalg.solve(members.T @ np.linalg.solve(impedances, members), [0.5, -0.5])

    return loop(surface) - loop(0)


def full_wave_effective(line, permittivity, frequency_hz, near):
    """ε_eff without thickness, in the spectral domain. Walls join the grounds, 1.5 heights beyond the gaps."""
    wall = line.width / 2 + line.gap + (1.5 * line.height if line.backed else 10 * (line.width + line.height))
    k0, orders = 2 * np.pi * frequency_hz / c, np.arange(4)[:, None]
    across = (np.arange(int(60 * wall / line.gap)) + 0.5) * np.pi / wall
    slots = jv(orders, across * line.gap / 2) * np.sin(across * (line.width + line.gap) / 2 + orders * np.pi / 2)
    fields = (slots, slots[1:] / (across * line.gap))

    def determinant(effective):
        along = k0 * np.sqrt(effective)
        air, slab = (np.sqrt(across**2 + along**2 - each * k0**2 + 0j) for each in (1, permittivity))
        depth = np.tanh(slab * line.height)
        tm, te = (
            (above + inside * (1 / depth if line.backed else (above + inside * depth) / (inside + above * depth))).real
            / (across**2 + along**2)
            for above, inside in ((k0**2 / air, k0**2 * permittivity / slab), (-air, -slab))
        )
        mixed = across * along * (tm - te)
        green = [[across**2 * tm + along**2 * te, mixed], [mixed, along**2 * tm + across**2 * te]]
        return np.linalg.det(np.block([[fields[i] * green[i][j] @ fields[j].T for j in (0, 1)] for i in (0, 1)]))

    return brentq(determinant, 1 + 0.97 * (near - 1), near + 0.5 * (permittivity - near))
