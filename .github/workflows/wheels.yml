name: Wheels

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  checks:
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: make test lint

  wheel:
    name: ${{ matrix.os }}
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, ubuntu-24.04-arm, macos-15, macos-15-intel, windows-2025]
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.10"
      - name: Build a portable wheel and the sdist
        if: runner.os == 'Linux'
        run: make wheel
      - name: Build a wheel
        if: runner.os != 'Linux'
        run: python -m pip wheel --no-deps --wheel-dir dist .
      - name: Test it without extras, on the oldest Python
        run: |
          python -m venv "$RUNNER_TEMP/plain"
          # shellcheck source=/dev/null
          source "$RUNNER_TEMP"/plain/*/activate
          python -m pip install dist/*.whl
          cd "$(mktemp -d)"
          python "$GITHUB_WORKSPACE/.ci/plain_install.py"
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - name: Test it with all extras, on a recent Python
        run: |
          wheels=(dist/*.whl)
          python -m pip install "pip>=25.1"
          python -m pip install "${wheels[0]}[all]" --group test
          python -m pytest --numprocesses auto
      - uses: actions/upload-artifact@v6
        with:
          name: dist-${{ matrix.os }}
          path: dist
