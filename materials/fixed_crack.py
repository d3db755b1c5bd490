"""Concrete in plane stress with up to four fixed cracks that transfer shear, after Okamura and Maekawa (1991)."""

import math
from dataclasses import dataclass

from tekkin.fem.compiled import Array, compiled, inlined
from tekkin.fem.law import Points, law_kernel
from tekkin.fem.units import Units
from tekkin.materials.cracking import (
    CRACK,
    CRACK_BAND,
    FLOOR,
    INTERLOCK,
    MODULUS,
    RECORD,
    SHARED,
    SPACING,
    STATES,
    WIDE,
    CrackingConcrete,
    along,
    cracking_strain,
    elastic_strain,
    remember,
    rests,
    write,
)
from tekkin.materials.rotating_crack import coaxial

# A pair of cracks at right angles: the cosine and sine of twice its angle, and a record for either crack.
_PAIR = ("cos", "sin", *(f"{axis} {name}" for axis in ("along", "across") for name in CRACK))
_OWN = ("active pair", "wider crack", "open", "bridging", "lost contact")
_ACTIVE, _WIDER, _OPEN, _BRIDGING, _LOST, _FIRST = range(SHARED, SHARED + len(_OWN) + 1)
_SIZE = len(_PAIR)
_FORMED = 0.7  # of the tensile strength
_APART = math.cos(2 * math.radians(22.5))  # a new pair lies at least this angle from the first


@inlined
def _records(pair: int, wider: int) -> tuple[int, int]:
    """Where the records of a pair's cracks start, the wider one's first."""
    return pair + 2 + RECORD * wider, pair + 2 + RECORD * (1 - wider)


@inlined
def _opening(strain: float, scale: float) -> tuple[float, float, float]:
    """The positive part of a strain, rounded over `scale`, with its two derivatives."""
    root = math.sqrt(strain * strain + scale * scale)
    return (strain + root) / 2, (1 + strain / root) / 2, scale * scale / (2 * root**3)


@compiled
def _open(p: Array, points: Points, i: int, pair: int, wider: int) -> None:
    """Respond in the axes of a pair of cracks. The contact density of Li, Maekawa and Okamura (1989) gives the
    shear on the wider one, and the pressure with which its faces ride apart."""
    old, E = points.old, p[MODULUS]
    side = 1.0 - 2.0 * wider
    cos, sin, cracks = side * old[pair, i], side * old[pair + 1, i], _records(pair, wider)
    centre, dx, dy = elastic_strain(points, i)
    half, slip = cos * dx + sin * dy, 2 * (cos * dy - sin * dx)
    normal, first = along(p, points, i, cracks[0], centre + half)
    parallel, second = along(p, points, i, cracks[1], centre - half)
    # The concrete between cracks gives way too, which bounds the stiffness of a narrow crack.
    gap, rate, bend = _opening(centre + half, 2 * p[INTERLOCK] / E)
    ratio, strength, bridge = slip / gap, p[INTERLOCK] * (1.0 - old[_LOST, i]), old[_BRIDGING, i] * E / 2
    share = 1.0 / (1.0 + ratio * ratio)
    shear = strength * abs(ratio) * ratio * share + bridge * slip
    pressure = strength * (math.atan(abs(ratio)) - abs(ratio) * share)
    slope = 2 * strength * abs(ratio) * share * share / gap
    first += slope * (ratio * rate) ** 2 - (0.0 if points.secant else pressure * bend)
    stiffness = slope + bridge + (FLOOR * E + 0.1 * strength * abs(ratio) * share / gap if points.secant else 0.0)
    stresses = (normal - pressure * rate, parallel, shear)
    write(points, i, cos, sin, stresses, (first, second, stiffness, -slope * ratio * rate, 0.0))
    if not rests(points, i):
        remember(p, points, i, cracks, cos, sin, (centre + half, centre - half), (normal, parallel))
        _choose(p, points, i)


@compiled
def _choose(p: Array, points: Points, i: int) -> None:
    """Open a new pair of cracks if one is due, and let the widest crack govern the next step."""
    new = points.new
    centre, dx, dy = elastic_strain(points, i)
    start, second = cracking_strain(p, points.old, i), _FIRST + _SIZE
    sx, sy = (points.stress[3 * i] - points.stress[3 * i + 1]) / 2, points.stress[3 * i + 2]
    radius = math.sqrt(sx * sx + sy * sy)
    if not (new[second, i] or new[second + 1, i]) and points.stress[3 * i] - sx + radius > p[MODULUS] * start:
        if abs(sx * new[_FIRST, i] + sy * new[_FIRST + 1, i]) < _APART * radius:
            new[second, i], new[second + 1, i] = sx / radius, sy / radius
    widest = -1.0
    for pair in range(2):
        at = _FIRST + _SIZE * pair
        half = new[at, i] * dx + new[at + 1, i] * dy
        if (new[at, i] or new[at + 1, i]) and abs(half) > widest:
            widest, new[_ACTIVE, i], new[_WIDER, i] = abs(half), pair, half < 0.0
    at, strain = _FIRST + _SIZE * int(new[_ACTIVE, i]), centre + widest
    new[_OPEN, i] = strain > start
    if strain > start:
        stress = along(p, points, i, _records(at, int(new[_WIDER, i]))[0], strain)[0]
        new[_BRIDGING, i] = stress / (p[MODULUS] * strain)
        width = strain * max(p[SPACING], new[CRACK_BAND, i])
        new[_LOST, i] = max(width / (width + p[WIDE]), new[_LOST, i])


@inlined
def _formed(p: Array, points: Points, i: int) -> bool:
    """Microcracks may still turn; a crack has formed once they have softened (Jirásek and Zimmermann 1998)."""
    x, y, xy = points.stress[3 * i], points.stress[3 * i + 1], points.stress[3 * i + 2]
    major, ft = (x + y) / 2 + math.hypot((x - y) / 2, xy), p[MODULUS] * cracking_strain(p, points.old, i)
    return points.new[_FIRST + 2, i] > points.old[_FIRST + 2, i] and major < _FORMED * ft


@law_kernel
def _fixed(p: Array, points: Points) -> None:
    old, new = points.old, points.new
    for i in range(old.shape[1]):
        pair, wider = _FIRST + _SIZE * int(old[_ACTIVE, i]), int(old[_WIDER, i])
        if old[_OPEN, i]:
            _open(p, points, i, pair, wider)
            continue
        # Uncracked, or with every crack closed, it has no preferred axes, and the weaker crack opens first.
        wider = int(old[pair + 2 + RECORD, i] > old[pair + 2, i])
        cos, sin, moved = coaxial(p, points, i, _records(pair, wider))
        if moved and not (old[_FIRST, i] or old[_FIRST + 1, i]) and _formed(p, points, i):
            size = math.hypot(cos, sin)
            new[_FIRST, i], new[_FIRST + 1, i] = (cos / size, sin / size) if size else (1.0, 0.0)
        if moved and (new[_FIRST, i] or new[_FIRST + 1, i]):
            _choose(p, points, i)


@dataclass(frozen=True, kw_only=True)
class FixedCrack(CrackingConcrete):
    """Cyclic concrete whose cracks keep their directions, and carry shear by the interlock of their `aggregate`.

    It has the parameters of `RotatingCrack`. Interlock fades with a crack's width, which is its strain times
    `crack_spacing`, or times the element's width if that is larger.
    """

    kernel = _fixed
    states = (*STATES, *_OWN, *(f"{pair} pair {name}" for pair in ("first", "second") for name in _PAIR))

    def _interlock(self, units: Units) -> tuple[float, float, float]:
        """Its strength, the width that halves it (Vecchio and Collins 1986), and the spacing."""
        fc = self.fc / units.MPa
        # From 60 to 70 MPa cracks come to run through the aggregate (Bentz, Vecchio and Collins 2006).
        aggregate = self._aggregate_mm(units) * min(max((70 - fc) / 10, 0.0), 1.0)
        return 3.83 * fc ** (1 / 3) * units.MPa, 0.31 * (aggregate + 16) / 24 * units.mm, self.crack_spacing or 0.0
