name: Tests

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  linux:
    runs-on: ubuntu-latest
    # Debian has Chromium as a package, and the oldest Python that the program accepts.
    container: debian:12
    timeout-minutes: 40
    steps:
      - run: apt-get update && apt-get install -y --no-install-recommends ca-certificates git python3 python3-venv
      - uses: actions/checkout@v4
      - run: .ci/run

  windows-and-mac:
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest]
        python: ["3.11", "3.14"]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      # These computers have Chrome. They have no JAGS, so its one test is skipped.
      - run: python run.py test -q

  bundle:
    runs-on: windows-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.14"
      - run: python run.py bundle --to dist/escapement-review-windows.zip
      - name: Fit the state-space model with the bundle's own Python
        run: |
          Expand-Archive dist/escapement-review-windows.zip unpacked
          unpacked/escapement-review/python/python.exe unpacked/escapement-review/program/app.py analyze speel-2014
      - uses: actions/upload-artifact@v4
        with:
          name: escapement-review-windows
          path: dist/escapement-review-windows.zip
