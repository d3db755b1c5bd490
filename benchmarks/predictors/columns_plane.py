"""`tekkin predict columns --model plane`."""

import numpy as np

from tekkin import elements, fem, materials, models, solvers
from tekkin.benchmarks.predictor import Prediction, predictor
from tekkin.fem.compiled import Array
from tekkin.fem.table import Row
from tekkin.models.column_table import NEEDS, column_from_row
from tekkin.models.plane_failure import Snapshot
from tekkin.models.plane_member import TOLERANCE

_COLLAPSE = 0.05  # the shortening, over the depth, at which the column has lost its axial load
_SPENT = 0.05  # of the peak force


def _catch(model: fem.Model, column: models.Column) -> None:
    """A stop under the top, as a test rig has, so that a column that collapses finds an equilibrium."""
    stiff = materials.Elastic(E=column.Ec * column.area / column.height)
    stop = model.node(0.0, column.height)
    model.add(elements.Spring(materials.Gap(stiff, gap=_COLLAPSE * column.depth), "uy"), [stop, "load"], "stop")
    model.fix(stop)


def sheared_off(displacement: Array, force: Array) -> bool:
    """Whether the column has resisted next to nothing over a travel as long as its largest sway."""
    last = np.flatnonzero(np.abs(force) >= _SPENT * np.abs(force).max())[-1]
    return bool(np.ptp(displacement[last:]) > np.abs(displacement).max() and last < force.size - 2)


@predictor("columns", model="plane", needs=NEEDS)
def plane_column(row: Row, history_mm: Array) -> Prediction:
    column = column_from_row(row)
    member, status, yielded = models.plane_column(column), "ok", False
    model, force, steps = member.model, np.zeros(history_mm.size), 0
    _catch(model, column)

    def collapsed() -> bool:
        return model.displacement("load", "uy") < -_COLLAPSE * column.depth

    def note(lateral: float) -> bool:
        nonlocal steps, yielded
        if collapsed():
            return True
        force[steps], steps = lateral / 1e3, steps + 1
        yielded = yielded or Snapshot(model).yielded(member.bars)
        return sheared_off(history_mm[:steps], force[:steps])

    try:
        with solvers.Analysis(model, outputs=(), tolerance=10 * TOLERANCE, progress=False) as analysis:
            if member.held:
                solvers.load_control(analysis, member.held, 5)
            if collapsed():
                return Prediction(None, "The column cannot carry the axial load")
            solvers.displacement_control(analysis, "load", "ux", history_mm, until=note)
    except fem.AnalysisError as error:
        status, force = str(error), force[:steps]
    # A collapse is a result, and no failure of the analysis: the column resists nothing from there on.
    drift = 100 * np.abs(history_mm[: steps + 1]).max() / column.height if steps < force.size else None
    extra: dict[str, float | str | None] = {"bars_yielded": "yes" if yielded else "no", "collapse_drift_percent": drift}
    return Prediction(np.abs(force).max() if steps else None, status, extra, force)
