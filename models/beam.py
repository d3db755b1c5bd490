"""A simply supported beam under two equal loads, as its drawings describe it."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass

from tekkin.fem.errors import InputError, not_negative, positive
from tekkin.fem.law import Law, require_law
from tekkin.fem.units import N_MM, Units
from tekkin.materials.menegotto_pinto import MenegottoPinto
from tekkin.models.defaults import DERIVED, fill


def bar_steel(fy: float, units: Units, fu: float | None = None, E: float | None = None) -> Law:
    """A hot-rolled bar. The stronger grades gain no more in hardening than the common ones do."""
    return MenegottoPinto(fy=fy, E=E, fu=fu or min(1.4 * fy, fy + 200 * units.MPa), hardening_strain=0.008)


@dataclass(frozen=True)
class BarLayer:
    """Bars along the whole beam, at `depth_from_top`. They harden to `fu`, by default 1.4 `fy` but at most 200 MPa
    above it. `law` replaces that steel. `diameter` matters to bond and dowels, and is by default that of two bars."""

    area: float
    depth_from_top: float
    fy: float
    _: KW_ONLY
    diameter: float | None = None
    fu: float | None = None
    E: float | None = None
    law: Law | None = None

    def __post_init__(self) -> None:
        positive(self, area=self.area, depth_from_top=self.depth_from_top, fy=self.fy, fu=self.fu, E=self.E)
        positive(self, diameter=self.diameter)
        if self.law is not None:
            require_law(self, law=self.law)
            if self.fu or self.E:
                raise InputError("BarLayer: a law has its own strength and modulus, so leave out fu and E")
        elif self.fu and self.fu < self.fy:
            raise InputError(f"BarLayer: fu, {self.fu:g}, is below fy, {self.fy:g}")

    def steel(self, units: Units) -> Law:
        return self.law or bar_steel(self.fy, units, self.fu, self.E)


@dataclass(frozen=True, kw_only=True)
class Beam:
    """A rectangular beam. What is left out takes the default that its comment gives.

    A `span` of twice the `shear_span` means one central load, whose plate is `load_plate` long in all.
    """

    width: float
    depth: float
    shear_span: float  # from a support to a load, centre to centre
    span: float = DERIVED  # the loads stand one depth, or two plates, apart
    overhang: float = DERIVED  # beyond a support's centre; half its plate and 0.3 depths
    fc: float  # cylinder strength
    ft: float | None = None  # from fc
    aggregate: float | None = None  # 20 mm
    bars: Sequence[BarLayer]
    stirrup_ratio: float = 0.0
    stirrup_fy: float = DERIVED  # that of the first layer of bars
    horizontal_ratio: float = 0.0  # of horizontal bars spread over the depth
    horizontal_fy: float = DERIVED  # that of the stirrups
    load_plate: float = DERIVED  # 0.3 depths
    support_plate: float = DERIVED  # 0.3 depths
    units: Units = N_MM

    def __post_init__(self) -> None:
        if not isinstance(self.units, Units):
            raise InputError(f'Beam: units must be like Units("kN", "m"), not {self.units!r}')
        bars = tuple(self.bars) if isinstance(self.bars, list | tuple) else (self.bars,)
        if not bars or not all(isinstance(layer, BarLayer) for layer in bars):
            raise InputError(f"Beam: bars must be a list of BarLayer(area, depth_from_top, fy), not {self.bars!r}")
        object.__setattr__(self, "bars", bars)
        check_numbers(self, but=("bars", "units"))
        fill(self, load_plate=0.3 * self.depth, support_plate=0.3 * self.depth, stirrup_fy=bars[0].fy)
        fill(self, span=2 * self.shear_span + max(self.depth, 2 * self.load_plate), horizontal_fy=self.stirrup_fy)
        fill(self, overhang=self.support_plate / 2 + 0.3 * self.depth)
        if (deepest := max(layer.depth_from_top for layer in bars)) >= self.depth:
            raise InputError(f"Beam: bars at a depth of {deepest:g} lie outside a beam {self.depth:g} deep")
        if self.span < 2 * self.shear_span * (1 - 1e-9):
            raise InputError(f"Beam: the span, {self.span:g}, is less than two shear spans of {self.shear_span:g}")
        if self.overhang < self.support_plate / 2 or self.support_plate >= self.span:
            raise InputError("Beam: the support plates must lie under the beam, and apart; check the overhang")
        if self.load_plate / 2 > self.shear_span + self.overhang:
            raise InputError("Beam: the load plate reaches beyond the beam's end")


def check_numbers(owner: object, but: Sequence[str], may_be_zero: Sequence[str] = ()) -> None:
    """Every field is a positive number, except that ratios are fractions and may be zero."""
    for name, value in vars(owner).items():
        if name not in but:
            (not_negative if name.endswith("ratio") or name in may_be_zero else positive)(owner, **{name: value})
            if name.endswith("ratio") and value > 0.2:
                raise InputError(f"{type(owner).__name__}: {name} is a fraction, such as 0.005, not {value!r}")
