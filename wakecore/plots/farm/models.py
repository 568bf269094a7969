"""How the farm charts draw the two models that they compare, and the ambient turbulence."""

from dataclasses import replace

from wakecore.farm.scoring import FARM_MODELS
from wakecore.plots.core import styles
from wakecore.plots.core.captions import own_style
from wakecore.scenario import Scenario

STYLES = {
    "coupled": own_style(Scenario.preset("offshore")),
    "niayifar": replace(styles.MODELS["crespo"], label=FARM_MODELS["niayifar"].label),
}
SHORT_LABELS = {"coupled": "This model", "niayifar": "Niayifar"}
AMBIENT = replace(styles.GUIDE, label="Ambient", width=1.5)
