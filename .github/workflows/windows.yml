# The tests and the installer on real Windows. This file has not been run: so far, both ran under Wine only.
name: Windows

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  tests:
    runs-on: windows-latest
    timeout-minutes: 40
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: python run.py test -q -n auto --dist loadfile

  installer:
    runs-on: windows-latest
    timeout-minutes: 40
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: choco install nsis --yes --no-progress
      - run: python packaging/build.py
      - run: python packaging/try_installer.py (Get-Item dist/*-setup.exe).FullName
      - uses: actions/upload-artifact@v4
        with:
          name: fjsp-desktop-windows
          path: |
            dist/*-setup.exe
            dist/*.zip
          if-no-files-found: error
