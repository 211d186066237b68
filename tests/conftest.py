import pytest
from helpers import TRAIN, pipeline, run
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# A worker takes a file at a time. These go first, so that no worker ends long after the others.
SLOW_FILES = {
    f"test_{name}.py"
    for name in "docs encoder guides project readme studies systems tokenizer transformer updating".split()
}


def pytest_configure(config):
    config.option.loadscopereorder = False  # else xdist sorts files by their number of tests


def pytest_collection_modifyitems(items):
    items.sort(key=lambda item: item.path.name not in SLOW_FILES)


@pytest.fixture(scope="session")
def nlp():
    return pipeline()


@pytest.fixture(scope="session")
def model(tmp_path_factory):
    """A saved pipeline that tags by itself."""
    folder = tmp_path_factory.mktemp("model")
    run("train", TRAIN, folder, "--lang", "en", "--config", "fast")
    return folder


@pytest.fixture
def write(tmp_path):
    def write(content, name="input.conllu"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write
