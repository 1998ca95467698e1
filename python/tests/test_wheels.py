"""Which wheel a Python gets. .ci/outsider installs a real one."""

import runpy
from pathlib import Path

import pytest

pytest.importorskip("hatchling")
tags = pytest.importorskip("packaging.tags")
wheels = runpy.run_path(str(Path(__file__).parents[1] / "tools/wheels.py"))


@pytest.mark.parametrize(
    "accepted, expected",
    [
        (tags.mac_platforms((15, 0), "arm64"), ("darwin", "arm64", "")),
        (tags.mac_platforms((12, 0), "x86_64"), ("darwin", "amd64", "")),
        (["manylinux_2_36_aarch64", "manylinux_2_17_aarch64", "linux_aarch64"], ("linux", "arm64", "")),
        (["musllinux_1_2_x86_64", "musllinux_1_1_x86_64", "linux_x86_64"], ("linux", "amd64", "nocuda")),
        (["win_arm64"], ("windows", "arm64", "")),
        (["freebsd_14_1_release_amd64"], ("", "", "nocuda")),
    ],
)
def test_a_python_accepts_the_wheel_that_is_built_for_it(accepted, expected):
    accepted = list(accepted)
    target = wheels["target_for"](accepted)
    assert (target.goos, target.goarch, target.build_tags) == expected
    assert {tag.platform for tag in tags.parse_tag("py3-none-" + target.tag)} & set(accepted)
