name: CI

on:
  push:
    branches: [main]
  pull_request:
  schedule:
    - cron: "17 3 * * 0"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  ci:
    runs-on: ubuntu-latest
    container: python:3.11-bookworm # Debian 12, which has Coq 8.16
    timeout-minutes: 330
    steps:
      - uses: actions/checkout@v7
      - name: Tests, and a replay of t ≤ 40 and t = 100
        if: github.event_name == 'push' || github.event_name == 'pull_request'
        run: .ci/run
      - name: Tests, and a replay of every t ≤ 100
        if: github.event_name == 'schedule' || github.event_name == 'workflow_dispatch'
        run: .ci/run --full

  elsewhere:
    strategy:
      fail-fast: false
      matrix:
        os: [macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.13"
      - run: python -m pip install -q -e ".[test]"
      - name: Every command, in the system's own encoding
        run: .ci/commands
      - name: A replay of t ≤ 40
        run: capcover check reports/certificates --degree 1-40
      - name: Tests
        env:
          PYTHONUTF8: "1"
          OPENBLAS_NUM_THREADS: "1"
          VECLIB_MAXIMUM_THREADS: "1"
        run: CI= pytest -n auto --dist loadfile # with CI empty, the tests that need Coq skip
