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

  coq-from-debian:
    name: Coq ${{ matrix.coq }}
    strategy:
      fail-fast: false
      matrix:
        include:
          - { coq: "8.16", debian: bookworm }
          - { coq: "8.20", debian: trixie }
    runs-on: ubuntu-latest
    container: python:3.13-${{ matrix.debian }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v7
      - run: >-
          apt-get update -qq && apt-get install -qq -y --no-install-recommends
          coq libcoq-coquelicot libcoq-bignums libzarith-ocaml-dev make
      - run: coqc --print-version | grep '^${{ matrix.coq }}'
      - run: python -m pip install -q .
      - run: .ci/coq

  rocq-from-opam:
    name: Rocq 9
    runs-on: ubuntu-latest
    timeout-minutes: 120
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.13"
      - uses: ocaml/setup-ocaml@v3
        with:
          ocaml-compiler: "5"
          opam-pin: false
      - run: opam repo add rocq-released https://rocq-prover.org/opam/released
      - run: opam install -y "coq>=9" coq-coquelicot coq-bignums
      - run: python -m pip install -q .
      - run: opam exec -- .ci/coq
      - name: The opam file
        run: cp -r verify/coq "$RUNNER_TEMP/coq" && opam pin add -y coq-capcover "$RUNNER_TEMP/coq"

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
