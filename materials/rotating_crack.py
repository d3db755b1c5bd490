"""Concrete in plane stress, whose cracks turn with the principal strains."""

import math
from dataclasses import dataclass

from tekkin.fem.compiled import Array, compiled
from tekkin.fem.law import Points, law_kernel
from tekkin.materials.cracking import (
    CRACK,
    CRACK_BAND,
    FLOOR,
    MODULUS,
    PLASTIC,
    RECORD,
    SHARED,
    STATES,
    STRAIN,
    CrackingConcrete,
    along,
    cracking_strain,
    elastic_strain,
    remember,
    rests,
    write,
)


@compiled
def coaxial(p: Array, points: Points, i: int, cracks: tuple[int, int]) -> tuple[float, float, bool]:
    """Respond along the principal axes. Returns the cosine and sine of twice the major one's angle, and
    whether the point moved."""
    old = points.old
    centre, dx, dy = elastic_strain(points, i)
    radius = math.sqrt(dx * dx + dy * dy)
    # Equal principal strains with unlike histories would put a spike in the energy, so it is rounded off.
    blunt = 0.0
    if old[CRACK_BAND, i]:
        before = (old[STRAIN, i] + old[STRAIN + 1, i] - old[PLASTIC, i] - old[PLASTIC + 1, i]) / 2
        blunt = 0.1 * max(before, cracking_strain(p, old, i))
    rounded, scale = radius < blunt, max(radius, blunt)
    cos, sin = (dx / scale, dy / scale) if scale > 1e-18 else (1.0, 0.0)
    if rounded:
        radius = (radius * radius / blunt + blunt) / 2
    major, first = along(p, points, i, cracks[0], centre + radius)
    minor, second = along(p, points, i, cracks[1], centre - radius)
    shear = (major - minor) / (4 * scale) if scale > 1e-12 else (first + second) / 4
    if points.secant:
        shear = max(shear, FLOOR * p[MODULUS])
    write(points, i, cos, sin, (major, minor, 0.0), (first, second, 0.0 if rounded else shear, 0.0, 0.0))
    if rounded:
        for entry, sign in ((0, 1.0), (1, -1.0), (3, -1.0), (4, 1.0), (8, 1.0)):
            points.tangent[9 * i + entry] += sign * shear
    moved = not rests(points, i)
    if moved:
        remember(p, points, i, cracks, cos, sin, (centre + radius, centre - radius), (major, minor))
    return cos, sin, moved


@law_kernel
def _rotating(p: Array, points: Points) -> None:
    for i in range(points.old.shape[1]):
        coaxial(p, points, i, (SHARED, SHARED + RECORD))


@dataclass(frozen=True, kw_only=True)
class RotatingCrack(CrackingConcrete):
    """Cyclic concrete whose stresses follow the principal strains. Only `fc` is needed.

    `confinement` is the lateral pressure of hoops. `bonded` lists the bars that stiffen it in tension: by
    default the smeared bars of its element. Those spread its cracks, `crack_spacing` apart: 100 mm by default.
    """

    kernel = _rotating
    states = (*STATES, *(f"{axis} {name}" for axis in ("major", "minor") for name in CRACK))
