"""The named configs. They live in configs/, which the build copies into the package."""

from collections.abc import Callable
from pathlib import Path

from spacy.language import DEFAULT_CONFIG, Language
from spacy.util import load_config, registry

from spacy_nivre.config.blocks import block_config
from spacy_nivre.config.settings import Settings
from spacy_nivre.support.errors import NivreError, unknown_name

_PACKAGE = Path(__file__).parent.parent
_FOLDER = _PACKAGE / "configs" if (_PACKAGE / "configs").is_dir() else _PACKAGE.parent / "configs"


@registry.callbacks("spacy_nivre.FillDefaults.v1")
def make_filler() -> Callable[[Language], Language]:
    """Gives `spacy debug` the settings that the presets leave out. `spacy train` fills its own."""

    def fill(nlp: Language) -> Language:
        nlp.config = DEFAULT_CONFIG.merge(nlp.config)
        nlp.config["nlp"]["after_pipeline_creation"] = None  # a saved config is whole
        return nlp

    return fill


def preset_names() -> list[str]:
    paths = sorted(_FOLDER.rglob("*.cfg"))
    return [path.relative_to(_FOLDER).with_suffix("").as_posix() for path in paths]


def config_path(name_or_path: str | Path) -> Path:
    if str(name_or_path) in preset_names():
        return _FOLDER / f"{name_or_path}.cfg"
    if not Path(name_or_path).is_file():
        raise NivreError(unknown_name("config or file", str(name_or_path), preset_names()))
    return Path(name_or_path)


def config_text(settings: Settings, lang: str = "xx") -> str:
    """A config like the presets, for `train --config` and `spacy train`."""
    config = load_config(config_path("default"))
    config["nlp"]["lang"], config["system"]["seed"] = lang, settings.seed
    component = config["components"]["nivre_parser"]
    for name in vars(settings).keys() - {"seed"}:
        component[name] = block_config(getattr(settings, name))
    config["components"]["nivre_parser"] = dict(sorted(component.items()))
    return config.to_str(interpolate=False) + "\n"
