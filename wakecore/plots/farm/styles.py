"""How the farm charts draw the models that they compare, and the ambient turbulence."""

from dataclasses import replace

from wakecore.farm.scoring import FARM_MODELS
from wakecore.plots.core import styles
from wakecore.plots.core.styles import Style
from wakecore.results.models import MODEL

STYLES = {
    "coupled": styles.MODELS[MODEL],
    "niayifar": replace(styles.MODELS["crespo"], label=FARM_MODELS["niayifar"].label),
}
SHORT_LABELS = {"coupled": "This model", "niayifar": "Niayifar"}
FRANDSEN = Style("Frandsen’s method", styles.PINK, (8, 3), 2.5)
AMBIENT = replace(styles.GUIDE, label="Ambient", width=1.5)
