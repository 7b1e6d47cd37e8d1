import pytest

import rigkit


@pytest.fixture
def saved(tmp_path):
    """Save text or bytes under a name that says nothing of its format."""

    def save(content):
        path = tmp_path / "run.dat"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def opened(saved):
    return lambda content, **options: rigkit.load(saved(content), **options)
