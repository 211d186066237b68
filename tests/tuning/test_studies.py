import json
import subprocess
import sys
import time
from dataclasses import replace

import pytest
import spacy
from helpers import DEV, TRAIN, las, read, refusal, run

from spacy_nivre.config.blocks import make_settings
from spacy_nivre.features.language import parse_feature
from spacy_nivre.features.model import Features
from spacy_nivre.training.parser.trainer import ParserTrainer
from spacy_nivre.training.stage_order import features_in, train_model
from spacy_nivre.tuning.neighbours import neighbours
from spacy_nivre.tuning.rewrites import rewrites_for, rewritten
from spacy_nivre.tuning.studies import _advice
from spacy_nivre.tuning.trials import Trial, TrialRunner

PLAIN = ["--config", "papers/nilsson-start", "--plain", "--generations", 3, "--keep", 2]
PNG = b"\x89PNG"


def trials(folder):
    return [
        json.loads(line)["trial"] for line in (folder / "trials.jsonl").read_text().splitlines()[1:]
    ]


def results(folder):
    return [(folder / name).read_text() for name in ("best.cfg", "generations.tsv", "result.txt")]


def start(*arguments):
    command = [sys.executable, "-m", "spacy", "nivre", *map(str, arguments)]
    return subprocess.Popen(command, stdout=subprocess.DEVNULL)


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def has_trials(folder, count):
    return (folder / "trials.jsonl").exists() and (folder / "trials.jsonl").read_text().count(
        "\n"
    ) > count


@pytest.fixture(scope="module")
def searched(tmp_path_factory):
    folder = tmp_path_factory.mktemp("search")
    run("search", TRAIN, folder, *PLAIN, "--jobs", 1)
    return folder


def test_the_first_generation_of_nilssons_figure_7_1():
    three = [
        f"{name} {word}"
        for name in ("POS", "LEX", "DEP")
        for word in ("INPUT 0 lc", "INPUT 0 rc", "INPUT 0 pw", "STACK 0")
    ]
    found = list(map(str, neighbours([parse_feature("POS INPUT 0")])))
    assert sorted(found) == sorted(["LEX INPUT 0", "POS INPUT 1", "LEX INPUT 1", *three])
    assert len(found) == 15


def test_the_second_generation_has_the_38_features_of_his_table_7_3():
    assert len(neighbours(map(parse_feature, ["POS INPUT 0", "POS STACK 0"]))) == 38


def test_rewrites_change_a_whole_model():
    start = Features(templates=["POS LEFT 0 + CPOS LEFT 0"], label_templates=["POS CHILD"])
    found = {name: rewritten(start, each) for name, each in rewrites_for(read()).items()}
    coarse = found["coarse tags for fine ones"]
    assert (coarse.templates, coarse.label_templates) == (("CPOS LEFT 0",), ("CPOS CHILD",))
    assert (
        "FEAT(Number) HEAD + FEAT(Number) CHILD + CPOS HEAD + CPOS CHILD"
        in found["agreement"].label_templates
    )
    assert "agreement" not in rewrites_for([replace(s, feats=["_"] * len(s)) for s in read()])


def test_a_dev_set_in_another_tag_set_is_set_aside(tmp_path, write):
    other = write(DEV.read_text("utf-8").replace("\tNOUN\t", "\tN\t").replace("\tVERB\t", "\tV\t"))
    options = ["--config", "papers/nilsson-start", "--plain", "--generations", 0, "--jobs", 1]
    for name, dev in (("same", DEV), ("other", other)):
        result = run("search", TRAIN, tmp_path / name, "--dev", dev, *options)
        assert ("every tenth training sentence" in result.stderr) == (name == "other")


def test_a_search_gains_and_its_config_trains(searched, tmp_path):
    rows = [line.split("\t") for line in (searched / "generations.tsv").read_text().splitlines()]
    assert [row[0] for row in rows] == ["Generation", "start", "1", "2", "3", "result"]
    assert float(rows[-1][2]) > float(rows[1][2]) + 3
    assert "16 sentences that the search did not use" in (searched / "result.txt").read_text()
    assert (searched / "generations.png").read_bytes().startswith(PNG)
    assert len(trials(searched)) == len(set(trials(searched))) > 100
    run("train", TRAIN, tmp_path, "--config", searched / "best.cfg")
    assert len(spacy.load(tmp_path).get_pipe("nivre_parser").settings.features.templates) == int(
        rows[-1][4]
    )


def test_after_a_kill_it_goes_on_and_ends_the_same(searched, tmp_path):
    process = start("search", TRAIN, tmp_path, *PLAIN, "--jobs", 1)
    wait_until(lambda: has_trials(tmp_path, 50))
    process.kill()
    process.wait()
    assert not (tmp_path / "best.cfg").exists()
    with (tmp_path / "trials.jsonl").open("a") as file:
        file.write('{"trial": "cut sh')
    run("search", TRAIN, tmp_path, *PLAIN, "--jobs", 2)
    assert results(tmp_path) == results(searched)
    assert trials(tmp_path) == trials(searched)


def test_a_folder_from_other_data_or_settings_is_refused(searched):
    assert "other data" in refusal("search", DEV, searched, *PLAIN)
    assert "other data" in refusal("search", TRAIN, searched, *PLAIN, "--metric", "uas")


def test_a_spent_budget_still_gives_a_config_and_more_time_goes_on(searched, tmp_path):
    result = run("search", TRAIN, tmp_path, *PLAIN, "--minutes", 0, "--jobs", 1)
    assert "found nothing better" in result.stdout
    assert "more minutes" in result.stdout
    assert "McNemar" not in result.stdout
    assert len(trials(tmp_path)) == 1
    assert (tmp_path / "best.cfg").exists()
    run("search", TRAIN, tmp_path, *PLAIN, "--jobs", 1)
    assert results(tmp_path) == results(searched)


@pytest.mark.parametrize(
    ("metric", "low", "advice"),
    [
        ("las", 0.1, "For a better LAS, train with best.cfg."),
        ("uas", 0.1, "For a better UAS, train with best.cfg."),
        ("las", 0.0, "keep the config that you have."),
        ("las", -3.0, "keep the config that you have."),
        ("las", None, "keep the config that you have."),
    ],
)
def test_a_search_advises_its_config_only_if_the_gain_is_proven(metric, low, advice):
    assert _advice({metric: {"interval_low": low}}, metric).endswith(advice)


def test_a_search_that_ends_in_time_with_nothing_does_not_ask_for_more(tmp_path):
    options = ["--config", "papers/nilsson-start", "--plain", "--generations", 0, "--jobs", 1]
    result = run("search", TRAIN, tmp_path, *options)
    assert "ran to its end" in result.stdout
    assert "more minutes" not in result.stdout


def test_a_search_that_finds_nothing_writes_its_start_with_the_cascade(tmp_path):
    run("search", TRAIN, tmp_path / "found", "--tags", "doc", "--minutes", 0, "--jobs", 1)
    parsers = []
    for config in (tmp_path / "found" / "best.cfg", "default"):
        run("train", TRAIN, tmp_path / "parser", "--config", config, "--tags", "doc")
        parsers.append(spacy.load(tmp_path / "parser").get_pipe("nivre_parser"))
    assert parsers[0].settings.decoder.name == "cascade"
    assert parsers[0].to_bytes() == parsers[1].to_bytes()


def test_the_weight_of_speed_decides_between_adding_and_pruning(tmp_path, write):
    features = write("POS LEFT 0 + POS RIGHT 0\nLEX LEFT 5\nLEX LEFT 6\n", "start.txt")
    options = [
        "--features",
        features,
        "--tags",
        "doc",
        "--guide",
        "linear",
        "--generations",
        2,
        "--keep",
        1,
        "--jobs",
        1,
    ]
    sizes = []
    for weight in (0, 50):
        run("search", TRAIN, tmp_path / str(weight), *options, "--speed-weight", weight)
        sizes.append(
            int(
                (tmp_path / str(weight) / "generations.tsv")
                .read_text()
                .splitlines()[-1]
                .split("\t")[4]
            )
        )
    assert sizes[0] >= 3
    assert sizes[1] == 1


def test_trials_score_as_evaluate_does_and_extract_each_column_once(monkeypatch):
    settings = make_settings(
        {"features": Features(templates=["POS LEFT 0", "POS RIGHT 0"], pairs=True), "tagger": "doc"}
    )
    runner = TrialRunner(read(), read(DEV), settings, features_in(settings))
    assert runner.run(Trial(settings)).las == pytest.approx(
        las(train_model(read(), settings), read(DEV))
    )
    extracted, record = [], ParserTrainer.record
    monkeypatch.setattr(
        ParserTrainer,
        "record",
        lambda self: extracted.append(len(self.spaces["moves"].reads)) or record(self),
    )
    more = replace(
        settings,
        features=replace(settings.features, templates=["LEX LEFT 0", "POS RIGHT 0", "POS LEFT 0"]),
    )
    first, _, again = (runner.run(Trial(each, 1.0)) for each in (settings, more, settings))
    assert (extracted, first) == ([2, 1], again)


def test_matrix(tmp_path):
    run(
        "matrix",
        TRAIN,
        tmp_path,
        "--size",
        3,
        "--tags",
        "doc",
        "--attribute",
        "POS",
        "--attribute",
        "DEP lc",
        "--jobs",
        1,
    )
    rows = [
        line.split("\t")[1:] for line in (tmp_path / "matrix-uas.tsv").read_text().splitlines()[1:]
    ]
    assert [len(row) for row in rows] == [3, 3, 3]
    assert float(rows[1][2]) > float(rows[0][0])
    assert (tmp_path / "matrix-las.png").read_bytes().startswith(PNG)


def test_curve(tmp_path):
    run(
        "curve",
        TRAIN,
        tmp_path,
        "--config",
        "fast",
        "--config",
        "papers/winblad-linear",
        "--dev",
        DEV,
        "--jobs",
        1,
    )
    rows = [line.split("\t") for line in (tmp_path / "curve.tsv").read_text().splitlines()[1:]]
    assert [row[1] for row in rows] == [f"1/{2**n}" for n in range(7, -1, -1)] * 2
    assert float(rows[7][4]) > float(rows[0][4]) + 20
    assert (tmp_path / "curve.png").read_bytes().startswith(PNG)


@pytest.fixture
def dask_cluster(tmp_path):
    """A real scheduler and two workers on loopback: its address, and the workers' processes."""
    distributed, file = pytest.importorskip("distributed"), tmp_path / "scheduler.json"

    def dask(*arguments):
        command = [
            sys.executable,
            "-m",
            "dask",
            *arguments,
            "--host",
            "127.0.0.1",
            "--no-dashboard",
            "--dashboard-address",
            "127.0.0.1:0",
            "--scheduler-file",
            file,
        ]
        return subprocess.Popen(command, stderr=subprocess.DEVNULL)

    processes = [dask("scheduler", "--port", "0")]
    try:
        processes += [dask("worker", "--nthreads", "1", "--no-nanny") for _ in range(2)]
        wait_until(file.exists)
        with distributed.Client(scheduler_file=file) as client:
            client.wait_for_workers(2, timeout=60)
            yield client, processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_a_cluster_gives_the_local_result_though_a_worker_is_killed(
    dask_cluster, searched, tmp_path
):
    client, workers = dask_cluster
    address, folder = client.scheduler.address, tmp_path / "search"

    def tasks_done():
        return list(client.run(lambda dask_worker: dask_worker.state.executed_count).values())

    for name, options in (("local", []), ("remote", ["--scheduler", address])):
        run(
            "train",
            TRAIN,
            tmp_path / name,
            "--guide",
            "tree",
            "--tags",
            "doc",
            "--jobs",
            1,
            *options,
        )
    local, remote = (
        tmp_path / name / "nivre_parser" / "model.nivre" for name in ("local", "remote")
    )
    assert local.read_bytes() == remote.read_bytes()
    before = tasks_done()
    assert sum(before) > 0
    process = start("search", TRAIN, folder, *PLAIN, "--scheduler", address)
    wait_until(lambda: has_trials(folder, 40))
    assert sum(tasks_done()) >= sum(before) + 40
    workers[0].kill()
    assert process.wait(120) == 0
    assert results(folder) == results(searched)
