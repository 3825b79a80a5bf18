"""The generated plants, on which the README's figures are measured."""

import json

import pytest

import core
from benchmarks.generate_plant import generate_plant


@pytest.mark.parametrize("orders", [1, 60])
@pytest.mark.parametrize("version", [1, 2])
def test_a_plant_is_a_valid_file_of_its_version(orders, version, tmp_path):
    plant = generate_plant(orders, version=version)
    core.save(plant, tmp_path / "plant.json")
    assert json.loads((tmp_path / "plant.json").read_bytes())["version"] == version
    assert core.load(tmp_path / "plant.json") == plant


def test_the_seed_alone_decides_the_plant():
    assert generate_plant(60, seed=1) == generate_plant(60, seed=1) != generate_plant(60, seed=2)


def test_a_plant_has_the_stated_size():
    plant = generate_plant(300)
    assert len(plant.machines) == 61
    assert sum(len(job.operations) for job in plant.jobs) == pytest.approx(1700, rel=0.05)
