"""The background work on vertical profiles: read them, and score the models on them."""

from dataclasses import asdict, dataclass, field

from dashboard.pages.data.analysis import Analysis
from dashboard.pages.data.dataset import VERTICAL_CONDITIONS, Dataset
from wakecore import Scenario, WakecoreError
from wakecore.measured import load_vertical, read_vertical
from wakecore.measured.vertical.profiles import VerticalProfiles
from wakecore.measured.vertical.scoring import VerticalScores
from wakecore.reading.parse.table import Table
from wakecore.reading.questions import ReadError
from wakecore.reading.read import tables_in

# These stand in until the user gives the wake's own, so that the profiles can be drawn at once.
ASSUMED = {name: getattr(Scenario.preset("offshore"), name) for name in ("ct", "ti")}


@dataclass(eq=False)
class VerticalAnalysis(Analysis):
    """Vertical profiles and their scores, which are set if there is no error."""

    vertical: VerticalProfiles = field(init=False, repr=False)
    scores: VerticalScores = field(init=False, repr=False)


def analyse_vertical(dataset: Dataset, tables: tuple[Table, ...], download: bool) -> VerticalAnalysis:
    analysis, source = VerticalAnalysis(dataset, tables), dataset.source
    given = {
        name: value
        for name in VERTICAL_CONDITIONS
        if (value := getattr(dataset.conditions, name)) is not None
    }
    try:
        if source.is_public:
            profiles = load_vertical(source.name, download=download)
        else:
            analysis.tables = tables or tuple(tables_in(source.files))
            profiles = read_vertical(list(analysis.tables), **ASSUMED | given, **asdict(dataset.options))
        analysis.vertical, analysis.report = profiles, profiles.understood
        analysis.scores = profiles.scores()
    except ReadError as error:
        analysis.error, analysis.report = error, error.report
    except WakecoreError as error:
        analysis.error = error
    return analysis
