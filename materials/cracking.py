"""What the plane concrete laws share: their parameters, and the stress along one direction.

Whatever couples one direction to another is taken from the committed state. A step's stresses are then the
gradient of an energy, so the tangent is symmetric and the solver can go downhill to an equilibrium.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, Self

import numpy as np

from tekkin.fem.compiled import Array, compiled, inlined
from tekkin.fem.errors import not_negative, one_of, positive
from tekkin.fem.law import Law, Points, follow, initial_modulus, pack
from tekkin.fem.units import Units
from tekkin.materials.smeared_bars import SmearedBars, keep_bars

# Parameters; five numbers follow for each set of bonded bars.
MODULUS, FC, PEAK, CRUSH, RESIDUAL, FT, GF, LINEAR, PLAIN_PEAK, BRITTLE, INTERLOCK, WIDE, SPACING = range(13)
SPREAD, BARS = 13, 14

STATES = (
    *(f"{kind} {axis}" for kind in ("strain", "stress", "plastic strain") for axis in ("x", "y", "xy")),
    *("largest shortening", "plastic shortening", "strength gain", "tensile loss", "crack band", "crush band"),
    *("crack width", "crack angle", "crushing"),
)
STRAIN, STRESS, PLASTIC = 0, 3, 6
SHORTENED, SET, GAIN, LOSS, CRACK_BAND, CRUSH_BAND, WIDTH, ANGLE, CRUSHING, SHARED = range(9, 19)
# What each direction of cracking remembers: its largest strain, the bars' reserve as a line in that strain, and
# the whole strength of the smeared ones.
CRACK = ("largest strain", "bar reserve", "bar reserve slope", "bar strength")
RECORD = len(CRACK)

# Cracks take up to this share of the strength along them, between two strains across (Okamura and Maekawa 1991).
_SOFTENING, _SOFTENS_FROM, _SOFTENS_TO = 0.4, 0.0012, 0.0044
_CRACKS_APART = 100.0  # mm: the usual spacing of cracks through a net of bars
FLOOR = 1e-5  # of the modulus: the least stiffness that is offered in place of a tangent


class _InTheElement(SmearedBars):
    """Bars that are smeared through the cell itself. Beside an embedded bar, cracks still pick their cells."""


@dataclass(frozen=True, kw_only=True)
class CrackingConcrete(Law):
    """The parameters of `RotatingCrack` and `FixedCrack`."""

    fc: float
    ft: float | None = None
    E: float | None = None
    fracture_energy: float | None = None
    crushing_energy: float | None = None
    aggregate: float | None = None
    crack_spacing: float | None = None
    confinement: float = 0.0
    softening: Literal["exponential", "linear"] = "exponential"
    bonded: Sequence[SmearedBars] | None = None

    components = 3

    def __post_init__(self) -> None:
        positive(self, fc=self.fc, ft=self.ft, E=self.E, aggregate=self.aggregate, crack_spacing=self.crack_spacing)
        positive(self, fracture_energy=self.fracture_energy, crushing_energy=self.crushing_energy)
        not_negative(self, confinement=self.confinement)
        one_of(self, ("exponential", "linear"), softening=self.softening)
        if self.bonded is not None:
            keep_bars(self, "bonded")

    def among(self, bars: Sequence[SmearedBars]) -> Self:
        """This concrete, stiffened in tension by an element's bars unless `bonded` says otherwise."""
        bonded = bars if self.bonded is None else self.bonded
        return replace(self, bonded=[_InTheElement(**vars(item)) if item in bars else item for item in bonded])

    def parameters(self, units: Units) -> list[float]:
        MPa, mm = units.MPa, units.mm
        fc = self.fc / MPa
        E = self.E or 21500 * (fc / 10) ** (1 / 3) * MPa  # fib Model Code 2010
        ft = self.ft or cracking_stress(self.fc, units)
        Gf = self.fracture_energy or 0.01 * (self._aggregate_mm(units) * fc) ** (1 / 3) * MPa * mm  # JSCE 2007
        Gc = self.crushing_energy or 8.8 * math.sqrt(fc) * MPa * mm  # Nakamura and Higai 2001
        peak = max(0.7e-3 * fc**0.31, 1.2 * self.fc / E)  # Eurocode 2
        gain = 4.1 * self.confinement  # Richart, Brandtzaeg and Brown 1928, as is the stretch
        stretch = 1 + 5 * gain / self.fc
        crushed = 2 * Gc / self.fc * (1 + 60 * self.confinement / self.fc)  # Légeron and Paultre 2003
        values = [E, self.fc + gain, peak * stretch, crushed, gain, ft, Gf]
        values += [self.softening == "linear", peak, 1 - min(30 / fc, 1.0) ** (1 / 3), *self._interlock(units)]
        values.append(self.crack_spacing or _CRACKS_APART * mm)
        for bars in self.bonded or ():
            turn, modulus = math.radians(2 * bars.angle), initial_modulus(bars.law, units)
            values += [bars.ratio * _strength(bars.law, units), bars.ratio * modulus, math.cos(turn), math.sin(turn)]
            values.append(isinstance(bars, _InTheElement))
        return values

    def _aggregate_mm(self, units: Units) -> float:
        return self.aggregate / units.mm if self.aggregate else 20.0

    def _interlock(self, units: Units) -> tuple[float, float, float]:
        return 0.0, 0.0, 0.0

    def longest_length(self, units: Units) -> float:
        p = self.parameters(units)
        return 2 * p[MODULUS] * p[GF] / p[FT] ** 2


def cracking_stress(fc: float, units: Units) -> float:
    """The tension at which members crack (Vecchio and Collins 1986)."""
    return 0.33 * math.sqrt(fc * units.MPa)


def _strength(law: Law, units: Units) -> float:
    """The yield stress of any bar, as its largest stress up to a strain of 0.5 %."""
    strain = np.linspace(0.0, 0.005, 11)[:, None]
    state, stress, tangent = np.zeros((12, len(law.states))), np.zeros((11, 1)), np.zeros((11, 1))
    follow(pack(law, units), 100 * units.mm, strain, state, stress, tangent)
    return float(getattr(law, "fy", None) or stress.max())


@inlined
def elastic_strain(points: Points, i: int) -> tuple[float, float, float]:
    """Mohr's circle of the strain less the plastic strain: its centre, and the point of the x axis on it."""
    x = points.strain[3 * i] - points.old[PLASTIC, i]
    y = points.strain[3 * i + 1] - points.old[PLASTIC + 1, i]
    return (x + y) / 2, (x - y) / 2, (points.strain[3 * i + 2] - points.old[PLASTIC + 2, i]) / 2


@inlined
def cracking_strain(p: Array, old: Array, i: int) -> float:
    return p[FT] * (1.0 - old[LOSS, i]) / p[MODULUS]


@inlined
def _tension(p: Array, points: Points, i: int, crack: int, strain: float) -> tuple[float, float]:
    """The envelope past cracking: fracture-energy softening, or tension stiffening if the bars can bear it."""
    old = points.old
    start = cracking_strain(p, old, i)
    ft = p[MODULUS] * start
    # Smeared bars that outdo the concrete crack every cell, and each must not spend a whole crack's energy.
    spread = p[SPREAD] * min(2 * old[crack + 3, i] / ft - 1.0, 1.0)
    tail = max(p[GF] / (ft * max(old[CRACK_BAND, i] or points.length, spread)) - start / 2, 0.01 * start)
    if p[LINEAR]:
        stress = max(ft * (1.0 - (strain - start) / (2 * tail)), 0.0)
        slope = -ft / (2 * tail) if stress > 0.0 else 0.0
    else:
        stress = ft * math.exp(max((start - strain) / tail, -60.0))
        slope = -stress / tail
    reserve = old[crack + 1, i] - old[crack + 2, i] * strain
    if reserve > stress:
        stiffened = ft * (start / strain) ** 0.4  # Okamura, Maekawa and Sivasubramaniyam 1985
        if stiffened > reserve:
            return reserve, -old[crack + 2, i]
        if stiffened > stress:
            return stiffened, -0.4 * stiffened / strain
    return stress, slope


@inlined
def _compression(p: Array, band: float, shortening: float) -> tuple[float, float]:
    """Sargin's (1971) curve to the peak, then a line that spends the crushing energy over the band."""
    fc, peak = p[FC], p[PEAK]
    if shortening <= peak:
        x, k = shortening / peak, p[MODULUS] * peak / fc
        below = 1.0 / (1.0 + (k - 2.0) * x)
        share = (k - x) * x * below
        return fc * share, fc / peak * (k - 2.0 * x - (k - 2.0) * share) * below
    slope = -fc * band / p[CRUSH]
    stress = fc + slope * (shortening - peak)
    return (stress, slope) if stress > p[RESIDUAL] else (p[RESIDUAL], 0.0)


@compiled
def along(p: Array, points: Points, i: int, crack: int, strain: float) -> tuple[float, float]:
    """The stress and stiffness in a direction, whose record of cracking starts at state `crack`."""
    old, E = points.old, p[MODULUS]
    if strain >= 0.0:
        largest = max(old[crack, i], strain)
        if largest <= cracking_strain(p, old, i):
            return E * strain, E
        stress, slope = _tension(p, points, i, crack, largest)
        secant, loading = stress / largest, strain >= largest
    else:
        shortening = old[SET, i] - strain
        largest = max(old[SHORTENED, i], shortening)
        stress, slope = _compression(p, old[CRUSH_BAND, i] or points.length, largest)
        factor, loading = 1.0 + old[GAIN, i], shortening >= largest
        secant, slope = factor * stress / (-strain if loading else largest - old[SET, i]), factor * slope
    if points.secant:
        return secant * strain, max(slope if loading else secant, 0.02 * secant, FLOOR * E)
    return secant * strain, slope if loading else secant


@inlined
def write(
    points: Points, i: int, cos: float, sin: float, stress: tuple[float, float, float], stiffness: tuple[float, ...]
) -> None:
    """Turn stresses and stiffnesses to x and y, from axes whose doubled angle has this cosine and sine.

    The stiffnesses are the three direct ones, and the couplings of shear with either axis.
    """
    a, b, g = ((1 + cos) / 2, (1 - cos) / 2, sin / 2), ((1 - cos) / 2, (1 + cos) / 2, -sin / 2), (-sin, sin, cos)
    first, second, shear, with_first, with_second = stiffness
    for j in range(3):
        points.stress[3 * i + j] = stress[0] * a[j] + stress[1] * b[j] + stress[2] * g[j]
        on_a, on_b = first * a[j] + with_first * g[j], second * b[j] + with_second * g[j]
        on_g = shear * g[j] + with_first * a[j] + with_second * b[j]
        for k in range(3):
            points.tangent[9 * i + 3 * j + k] = on_a * a[k] + on_b * b[k] + on_g * g[k]


@inlined
def rests(points: Points, i: int) -> bool:
    """Start the trial state. A point that has not moved keeps its stress, although its factors have caught up."""
    old, new, moved = points.old, points.new, 0.0
    for k in range(old.shape[0]):
        new[k, i] = old[k, i]
    for j in range(3):
        moved += abs(points.strain[3 * i + j] - old[STRAIN + j, i])
    for j in range(3):
        if moved < 1e-15:
            points.stress[3 * i + j] = old[STRESS + j, i]
        else:
            new[STRAIN + j, i], new[STRESS + j, i] = points.strain[3 * i + j], points.stress[3 * i + j]
    return moved < 1e-15


@inlined
def _reserve(p: Array, points: Points, i: int, crack: int, cos: float, sin: float, strain: float) -> None:
    """The stress that bars can still take across a crack (Vecchio 2000), if all strains grow in proportion."""
    x, y, xy = points.strain[3 * i], points.strain[3 * i + 1], points.strain[3 * i + 2]
    reserve = slope = strength = 0.0
    for at in range(BARS, p.size, 5):
        used = p[at + 1] * max((x + y + (x - y) * p[at + 2] + xy * p[at + 3]) / 2, 0.0)
        share = (1.0 + cos * p[at + 2] + sin * p[at + 3]) / 2
        strength += share * p[at] * p[at + 4]
        if used < p[at]:
            reserve, slope = reserve + share * p[at], slope + share * used / strain
    points.new[crack + 1, i], points.new[crack + 2, i], points.new[crack + 3, i] = reserve, slope, strength


@compiled
def remember(
    p: Array,
    points: Points,
    i: int,
    cracks: tuple[int, int],
    cos: float,
    sin: float,
    strains: tuple[float, float],
    stresses: tuple[float, float],
) -> None:
    """Update the history along two axes, and the factors that the next step will use."""
    old, new, start = points.old, points.new, cracking_strain(p, points.old, i)
    for axis in range(2):
        strain, record, side = strains[axis], cracks[axis], 1.0 - 2.0 * axis
        if strain > old[record, i]:
            new[record, i] = strain if strain > start else 0.0
            _reserve(p, points, i, record, side * cos, side * sin, strain)
        elif old[SET, i] - strain > old[SHORTENED, i]:
            shortening = old[SET, i] - strain
            # Maekawa and Okamura's (1983) plastic strain.
            plastic = shortening + p[PEAK] / 0.35 * math.expm1(-0.35 * shortening / p[PEAK])
            flow = plastic - old[SET, i]
            new[PLASTIC, i] -= flow * (1 + side * cos) / 2
            new[PLASTIC + 1, i] -= flow * (1 - side * cos) / 2
            new[PLASTIC + 2, i] -= flow * side * sin
            if shortening > new[SHORTENED, i]:
                new[SHORTENED, i], new[SET, i], new[CRUSHING, i] = shortening, plastic, shortening / p[PEAK]
    if not old[CRUSH_BAND, i] and new[CRUSHING, i] > 1.0:
        new[CRUSH_BAND, i] = points.length
    widest = 0 if strains[0] >= strains[1] else 1
    opening = strains[widest]
    if not old[CRACK_BAND, i]:
        if opening > start:
            new[CRACK_BAND, i] = points.length
        else:  # Kupfer and Gerstle 1973
            new[LOSS, i] = 0.8 * min(max(-stresses[1 - widest] / p[FC], 0.0), 1.0)
    new[WIDTH, i] = 0.0
    if new[cracks[widest], i] > 0.0 and opening > 0.0:
        new[WIDTH, i] = new[CRACK_BAND, i] * max(opening - stresses[widest] / p[MODULUS], 0.0)
        new[ANGLE, i] = (math.degrees(math.atan2(sin, cos)) / 2 + 90.0 * (1 - widest)) % 180.0
    if opening > 0.0:  # strong concrete loses more (fib Model Code 2010's η)
        cracked = min(max(opening - _SOFTENS_FROM, 0.0) / (_SOFTENS_TO - _SOFTENS_FROM), 1.0)
        kept = (1.0 - _SOFTENING * cracked) * (1.0 - p[BRITTLE] * min(opening / p[PLAIN_PEAK], 1.0))
        new[GAIN, i] = (kept - 1.0) * (1.0 - p[RESIDUAL] / p[FC])  # what hoops add is friction, which cracks keep
    else:  # Kupfer's biaxial strength, as fitted by Vecchio (1992)
        lateral = min(-max(stresses[0], stresses[1]) / p[FC], 1.0)
        new[GAIN, i] = (0.92 - 0.76 * lateral) * lateral
