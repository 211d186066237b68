# Builds the release's folder of two wheels on each system, and tries it there with no compiler.
name: release

on:
  workflow_dispatch:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  wheels:
    strategy:
      fail-fast: false
      matrix:
        # A Linux wheel needs at most the glibc that it was built with, so these are the oldest
        # runners that are not being retired.
        system: [ubuntu-24.04, ubuntu-24.04-arm, macos-latest, windows-latest]
        python: ["3.10", "3.11", "3.12", "3.13", "3.14"]
    runs-on: ${{ matrix.system }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - run: python -m pip install --requirement scripts/release-requirements.txt
      - run: python scripts/build_release.py release
      - run: python scripts/try_release.py release
      - uses: actions/upload-artifact@v4
        with:
          name: release-${{ matrix.system }}-${{ matrix.python }}
          path: release
