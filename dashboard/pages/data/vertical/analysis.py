"""The background work on vertical profiles: read them, and score the models on them."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field

from dashboard.pages.data.analysis import Analysis
from dashboard.pages.data.dataset import Dataset
from wakecore import Scenario, WakecoreError
from wakecore.measured.vertical.inflow import with_inflow
from wakecore.measured.vertical.loading import load_vertical
from wakecore.measured.vertical.profiles import VerticalProfiles
from wakecore.measured.vertical.scoring import VerticalScores
from wakecore.reading.options import VerticalOptions
from wakecore.reading.parse.table import Table
from wakecore.reading.questions import ReadError
from wakecore.reading.read import read_source, tables_in

# These stand in until the user gives the wake's own, so that the profiles can be drawn at once.
ASSUMED = {name: getattr(Scenario.preset("offshore"), name) for name in ("ct", "ti")}


@dataclass(eq=False)
class VerticalAnalysis(Analysis):
    """The result of reading and scoring vertical profiles, or the error.

    `conditions` are the arguments of `read_vertical` that the user has given.
    """

    conditions: Mapping[str, float] = field(default_factory=dict)
    # These two are set if there is no error.
    vertical: VerticalProfiles = field(init=False, repr=False)
    scores: VerticalScores = field(init=False, repr=False)


def analyse_vertical(
    dataset: Dataset, conditions: Mapping[str, float], tables: tuple[Table, ...], download: bool
) -> VerticalAnalysis:
    analysis, source = VerticalAnalysis(dataset, tables, conditions=conditions), dataset.source
    try:
        if source.name:
            analysis.vertical = load_vertical(source.name, download=download)
        else:
            analysis.tables = tables or tuple(tables_in(source.files))
            try:
                read = read_source(list(analysis.tables), VerticalOptions(**asdict(dataset.options)))
            except ReadError as error:
                analysis.report = error.report
                raise
            analysis.report = read.understood
            analysis.vertical = with_inflow(read, **(ASSUMED | dict(conditions)))
        analysis.scores = analysis.vertical.scores()
    except WakecoreError as error:
        analysis.error = error
    return analysis
