name: Test and build

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

env:
  # The scripts in packaging/ make their environments from this, which setup-python puts on PATH.
  PYTHON: python

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - name: Run the tests
        if: runner.os != 'Windows'
        run: packaging/test
      - name: Run the tests on Windows
        if: runner.os == 'Windows'
        shell: cmd
        run: packaging\test.cmd

  # It does not wait for the tests, so that a folder can be tried on a system where some fail.
  build:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - name: Build the self-contained folder
        if: runner.os != 'Windows'
        run: packaging/build
      # packaging/build expects a POSIX environment's bin/, which Python on Windows does not make.
      - name: Build the self-contained folder on Windows
        if: runner.os == 'Windows'
        run: |
          python -m pip install '.[bundle]'
          python -m PyInstaller --noconfirm packaging/bundle/qtbrot.spec
      - name: Export pictures and videos with it
        run: packaging/check-exports "$PWD/dist/qtbrot/qtbrot"
      # An artifact's own zip would lose symbolic links and the permission to execute.
      - name: Pack it
        run: tar -czf "qtbrot-$RUNNER_OS-$RUNNER_ARCH.tar.gz" -C dist .
      - uses: actions/upload-artifact@v6
        with:
          name: qtbrot-${{ runner.os }}-${{ runner.arch }}
          path: qtbrot-*.tar.gz
          if-no-files-found: error
          compression-level: 0
          retention-days: 14
