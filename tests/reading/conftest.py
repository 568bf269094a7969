import pandas as pd
import pytest


@pytest.fixture
def save(tmp_path):
    """Saves text, bytes or a DataFrame under a name, and gives its path."""

    def save(content, name="wake.csv"):
        if isinstance(content, pd.DataFrame):
            content = content.to_csv(index=False)
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save
